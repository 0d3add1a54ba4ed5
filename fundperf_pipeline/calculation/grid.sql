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
