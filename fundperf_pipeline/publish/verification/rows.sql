-- name: differences
-- One row per series of a feed whose stored rows are not those that were read anew, with the first that differs.
-- Those that another version read, from the deliveries `by_others`, come apart. The new reading numbers the deliveries
-- by their place in `numbers`.
with stored_rows as (
    select * from read_parquet($file)
    where replaced_in is null and not deleted
),

pairs as (
    select
        case when stored.line is not null then stored end as stored_row,
        case when staged.line is not null then staged end as read_row,
        list_extract(cast($numbers as integer[]), staged.delivery_id) as read_from
    from stored_rows as stored
    full join {{ feed }} as staged on {{ same_key }}
    where stored.line is null or staged.line is null or not {{ same_values }}
),

keyed as (
    select
        stored_row, read_row,
        coalesce(stored_row, read_row) as staged,
        coalesce(stored_row.delivery_id, read_from) as delivery_id,
        list_has_any(cast($by_others as integer[]), [stored_row.delivery_id, read_from]) as has_other_reader
    from pairs
)

select
    {{ series }} as series,
    has_other_reader, delivery_id, stored_row, read_row,
    count(*) over of_series as cases
from keyed
window of_series as (partition by series, has_other_reader)
qualify row_number() over (of_series order by delivery_id, staged.line, stored_row is null) = 1
order by series, has_other_reader;

-- name: readers
-- One row per class or index whose figures read a series.
select distinct share_class
from dependants
where feed = $feed and series = $series;

-- name: refused_rows
-- One row per refused row that is still open.
select feed, file, line, series, day, detail, amount
from open_problems
where severity = 'error' and not refused
order by all;
