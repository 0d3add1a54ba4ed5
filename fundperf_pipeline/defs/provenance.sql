-- name: funds
-- One row per class or index, with the fund of its partitions.
select share_class, fund from class_partitions;

-- name: cleared_after
-- One row per class whose figures of these steps were computed after a revision, with the first stale month of them.
select share_class, min(from_month) as from_month
from history.cleared
where written_in > $revision and list_contains($steps, step)
group by share_class;

-- name: partition_rows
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

-- name: partition_causes
-- One row per fund and revision for which its figures of these steps were computed after another, the latest first.
select described_classes.fund, cleared.cause, revisions.note, min(cleared.from_month) as from_month
from history.cleared
inner join described_classes using (share_class)
inner join history.revisions on cleared.cause = revisions.revision
where cleared.written_in > $after and list_contains($steps, cleared.step)
group by all
order by cleared.cause desc;

-- name: used_series
-- One row per series of a feed and fund or category whose steps read it. The steps that compare a described class with
-- its category read what they do for each peer.
with peers as (
    select share_class, series as category, steps
    from dependants
    left join described_classes using (share_class)
    where feed = 'categories'
    qualify count(fund) over (partition by series) > 0
)

select fund, null as category, steps, feed, series, used_until
from dependants
inner join described_classes using (share_class)
union all
select null, category, peers.steps, feed, series, used_until
from dependants
inner join peers using (share_class)
where list_has_any(string_split(dependants.steps, ' '), string_split(peers.steps, ' '));

-- name: delivered_series
-- One row per series of a feed and delivery that has current rows of it, or had some and was revoked.
select
    '{{ feed }}' as feed,
    {{ series }} as series,
    delivery_id,
    coalesce(min({{ day }}), beginning()) as first_day
from history.{{ feed }} as probe
where
    {{ series }} in (select used_series.series from used_series)
    and (replaced_in is null or delivery_id in (select revocations.delivery_id from history.revocations))
group by all;

-- name: fund_deliveries
-- One row per fund, category or none, list of steps and delivery that they read, from which day on.
with delivered as (
    select fund, category, steps, delivery_id, min(first_day) as first_day
    from delivered_series
    inner join used_series using (feed, series)
    where first_day <= used_until
    group by all
)

select coalesce(delivered.fund, compared.fund) as fund, steps, delivery_id, first_day
from delivered
left join (
    select distinct fund, series as category from used_series
    where feed = 'categories' and fund is not null
) as compared using (category);

-- name: partition_deliveries
-- One row per partition and feed: the deliveries that it rests on. The latest and the revoked ones are named, and
-- the others are given by their numbers. `3 to 40` stands for each delivery of that feed from 3 to 40.
with partitions as (
    select unnest(from_json($asked, '[{"fund": "varchar", "month": "date", "last_month": "date"}]'), recursive := true)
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
    select distinct partitions.fund, partitions.month, fund_deliveries.delivery_id
    from partitions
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
