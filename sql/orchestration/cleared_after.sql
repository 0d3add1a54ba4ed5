-- One row per fund whose figures of these steps were computed after a revision, with the first stale month of them.
select class_partitions.fund, min(cleared.from_month) as from_month
from history.cleared
inner join class_partitions using (share_class)
where cleared.written_in > $revision and list_contains($steps, cleared.step)
group by class_partitions.fund
