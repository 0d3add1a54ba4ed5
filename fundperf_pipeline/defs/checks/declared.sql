-- name: extremes
-- Two rows: the lowest and the highest value of these columns, in the current rows that were written after a revision.
-- What is no number counts as missing, as the view `figures` withholds it.
with written as (
    select columns(lambda name: list_contains($names, name))
    from {{ table }}
    where written_in > $revision and replaced_in is null
),

extremes as (
    select [min(columns(*)), max(columns(*))] from written
)

select unnest(columns(*)) as "\0"  -- noqa: RF05
from extremes;
