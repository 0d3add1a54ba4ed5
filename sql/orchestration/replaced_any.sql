-- One row: whether a stored figure was replaced after a revision, or earlier in a month that was computed since.
with replacements as (
    select as_of, replaced_in from history.returns
    where role != 'retired'
    union all
    select as_of, replaced_in from history.oekb_risk
    union all
    select as_of, replaced_in from history.oak_risk
    union all
    select as_of, replaced_in from history.benchmark_returns
    where role != 'retired'
    union all
    select as_of, replaced_in from history.benchmark_risk
    union all
    select as_of, replaced_in from history.category_returns
    union all
    select as_of, replaced_in from history.single_figures
)

select count(*) > 0 as replaced_any
from replacements
where
    replaced_in is not null
    and (
        replaced_in > $revision or as_of >= (
            select min(cleared.from_month) from history.cleared
            where cleared.written_in > $revision
        )
    )
