-- name: funds
-- One row per class or index, with the fund of its cells.
select share_class, fund from class_partitions;

-- name: cleared_after
-- One row per class whose figures of these steps were computed after a revision, with the first stale month of them.
select share_class, min(from_month) as from_month
from history.cleared
where written_in > $revision and list_contains($steps, step)
group by share_class;

-- name: cell_rows
-- One row per fund and month of the grid: a table's current rows for it. Long figures count only if they come from
-- these models. The bounds on share_class only let DuckDB skip blocks.
with days as (
    select share_class, greatest(stored.as_of, $first_month) as as_of, count(*) as stored_rows
    from {{ table }} as stored
    where
        stored.replaced_in is null and stored.as_of >= $from_month
        and coalesce(list_contains($sources, {{ source }}), true)
        and share_class between $first_class and $last_class
    group by all
)

select fund, month_of(as_of) as month, sum(stored_rows) as stored_rows
from days
inner join described_classes using (share_class)
group by all;

-- name: cell_causes
-- One row per fund and revision for which its figures of these steps were computed after another, the latest first.
select described_classes.fund, cleared.cause, revisions.note, min(cleared.from_month) as from_month
from history.cleared
inner join described_classes using (share_class)
inner join history.revisions on cleared.cause = revisions.revision
where cleared.written_in > $after and list_contains($steps, cleared.step)
group by all
order by cleared.cause desc;

-- name: used_series
-- One row per series of a feed that is read for a described class, or for a peer in its category.
with categories as (
    select category from classes
    semi join described_classes using (share_class)
),

readers as (
    select share_class from described_classes
    union all
    select share_class from classes
    semi join categories using (category)
)

select feed, series, share_class, steps, used_until
from dependants
semi join readers using (share_class)
where feed != 'settings';

-- name: delivering_feeds
-- One row per feed that has had a delivery.
select distinct feed
from history.deliveries;

-- name: delivered_series
-- One row per series of a feed and delivery that has current rows of it, or had some and was revoked.
select
    '{{ feed }}' as feed,
    {{ series }} as series,
    delivery_id,
    coalesce(min({{ day }}), beginning()) as first_day
from history.{{ feed }} as staged
where
    {{ series }} in (select used_series.series from used_series)
    and (replaced_in is null or delivery_id in (select revocations.delivery_id from history.revocations))
group by all;

-- name: fund_deliveries
-- One row per fund, list of steps and delivery that they read, from which day on. A category's step reads what the
-- returns of its classes do.
with own as (
    select share_class, steps, delivery_id, first_day
    from delivered_series
    inner join used_series using (feed, series)
    where first_day <= used_until
),

of_categories as (
    select category, own.delivery_id, min(first_day) as first_day
    from own
    inner join classes using (share_class)
    where serves(steps, 'category') and category is not null
    group by all
),

categories_of_funds as (
    select distinct described_classes.fund, category
    from classes
    inner join described_classes using (share_class)
)

select fund, steps, delivery_id, min(first_day) as first_day
from own
inner join described_classes using (share_class)
group by all
union all
select fund, 'category', delivery_id, min(first_day)
from of_categories
inner join categories_of_funds using (category)
group by all;

-- name: cell_deliveries
-- One row per cell and feed: the deliveries that it rests on. The latest and the revoked ones are named, and the
-- others are given by their numbers. `3 to 40` stands for each delivery of that feed from 3 to 40.
with cells as (
    select unnest(from_json($cells, '[{"fund": "varchar", "month": "date", "last_month": "date"}]'), recursive := true)
),

numbered as (
    select
        delivery_id, feed, file,
        revocations.written_in is not null as is_revoked,
        row_number() over (partition by feed order by delivery_id) as place
    from history.deliveries
    left join history.revocations using (delivery_id)
),

rested_on as (
    select distinct cells.fund, cells.month, fund_deliveries.delivery_id
    from cells
    inner join fund_deliveries using (fund)
    where month_of(first_day) <= last_month and list_has_any(string_split(steps, ' '), $steps)
),

ranked as (
    select
        *,
        is_revoked or row_number() over (partition by fund, month, feed order by delivery_id desc) <= $named as is_named
    from rested_on
    inner join numbered using (delivery_id)
),

stretches as (
    select
        *,
        if(is_named, -place, place - row_number() over (partition by fund, month, feed, is_named order by place))
            as stretch
    from ranked
),

worded as (
    select
        fund, month, feed,
        max(delivery_id) as latest,
        case
            when bool_or(is_revoked) then format('inbox/{} (no. {}, REVOKED)', min(file), latest)
            when bool_or(is_named) then format('inbox/{} (no. {})', min(file), latest)
            when count(*) = 1 then format('no. {}', latest)
            else format('nos. {} to {}', min(delivery_id), latest)
        end as words
    from stretches
    group by fund, month, feed, stretch
)

select fund, month, feed, string_agg(words, ', ' order by latest desc) as deliveries
from worded
group by fund, month, feed
order by feed;
