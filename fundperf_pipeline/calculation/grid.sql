-- name: first_month
-- One row: the grid's first month, or none before the first prices.
select first_month
from history.grid;

-- name: fund_months
-- One row per fund key, with the last month for which it has, or once had, prices.
select class_partitions.fund, month_of(max(ranges.last_date)) as last_month
from class_partitions
left join history.track_ranges as ranges using (share_class)
group by class_partitions.fund
order by class_partitions.fund;

-- name: stale_funds
-- One row per fund key with stale figures in these steps, and its first and last stale month.
select class_partitions.fund, min(stale.from_month) as from_month, max(stale.to_month) as to_month
from history.stale
inner join class_partitions using (share_class)
where list_contains($steps, stale.step)
group by class_partitions.fund
order by class_partitions.fund;
