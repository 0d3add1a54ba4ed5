-- name: last_changes
-- One row per feed that has had a delivery: the last revision that took one in, or revoked one.
select deliveries.feed, max(greatest(deliveries.written_in, revocations.written_in)) as revision
from history.deliveries
left join history.revocations using (delivery_id)
group by deliveries.feed;
