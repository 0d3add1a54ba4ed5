-- One row: whether an earlier delivery of the feed had a problem.
select count(*) > 0 as has_problems
from history.problems
inner join history.deliveries using (delivery_id)
where deliveries.feed = $feed and delivery_id < $delivery_id
