-- name: limit_memory
-- Bounds the warehouse's own memory.
set memory_limit = $memory;

-- name: reorder_joins
-- Lets DuckDB choose the order of joins again.
reset disabled_optimizers;

-- name: touch_derived
-- Records how far back a change really reaches: a new price can close the month before, or set aside its neighbour.
-- It is put down to the series' earliest causes.
insert into history.touches
with changed as (
    select share_class, basis, day
    from history.valuations
    where written_in = $revision or replaced_in = $revision
    union all
    select share_class, basis, date
    from history.price_verdicts
    where written_in = $revision or replaced_in = $revision
),

causes as (
    select share_class, cause
    from history.cleared
    where written_in = $revision
    qualify from_month = min(from_month) over (partition by share_class)
)

select
    causes.cause,
    case basis when 'index' then 'index_levels' when 'fx' then 'fx' when 'rate' then 'rates' else 'nav' end as feed,
    share_class,
    min(changed.day),
    true
from changed
inner join causes using (share_class)
group by causes.cause, feed, share_class;
