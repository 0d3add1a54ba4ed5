-- name: statuses
-- One row per class or index with figures of that day: how many have each status. The most suspect come first.
select
    share_class,
    count(*) filter (where status = 'final') as final,
    count(*) filter (where status = 'suspect') as suspect,
    count(*) filter (where status = 'withheld') as withheld
from figures
where as_of = $as_of
group by share_class
order by suspect desc, withheld desc, share_class asc;
