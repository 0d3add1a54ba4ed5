-- name: stale_series
-- One row per class or market series whose prices must be judged again, or compared again with those of a sister.
with stale_series as (
    select share_class from history.stale
    where step = $step
)

select share_class from stale_series
union
select sisters.share_class
from sister_classes as sisters
semi join (select * from sister_classes semi join stale_series using (share_class)) using (fund, currency)
where $step = 'prices'
order by share_class;

-- name: fix_grid
-- Fixes the grid's first month, once there are prices: the setting, else the month of the latest price.
insert into history.grid
select coalesce(cast($first_month as date), month_of(max(last_date)))
from prepared.track_ranges
where basis in ('nav', 'market') and not exists (select 1 from history.grid)
having count(*) > 0;

-- name: partition_classes
-- One row per class that a rectangle of partitions computes for some steps, with the months of all of them. Peers stay
-- next to each other where they are compared.
with stale_months as (
    select share_class, min(from_month) as from_month, max(to_month) as to_month, list(distinct step) as steps
    from history.stale
    where list_contains($steps, step) and from_month <= $to_month and to_month >= $from_month
    group by share_class
)

select
    share_class, class_partitions.fund,
    if($only_stale, stale_months.steps, $steps) as steps,
    greatest($from_month, case when $only_stale then stale_months.from_month end) as from_month,
    least($to_month, case when $only_stale then stale_months.to_month end) as to_month
from class_partitions
left join stale_months using (share_class)
left join classes using (share_class)
where
    class_partitions.fund in (select unnest(from_json($funds, '["varchar"]')))
    and (stale_months.share_class is not null or not $only_stale)
order by case when $compares_peers then classes.category end, share_class;
