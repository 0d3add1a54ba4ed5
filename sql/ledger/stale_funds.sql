-- One row per fund key with stale figures in these steps, and its first and last stale month.
select class_partitions.fund, min(stale.from_month) as from_month, max(stale.to_month) as to_month
from history.stale
inner join class_partitions using (share_class)
where list_contains($steps, stale.step)
group by class_partitions.fund
order by class_partitions.fund
