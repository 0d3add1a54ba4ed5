-- One row per feed that had a delivery taken in, or revoked, after a revision.
select distinct deliveries.feed
from history.deliveries
left join history.revocations using (delivery_id)
where greatest(deliveries.written_in, revocations.written_in) > $revision
