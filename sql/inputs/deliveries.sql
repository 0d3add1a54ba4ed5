-- kind: view
-- grain: delivery_id
-- One row per delivery known, with the time it was taken in and its revocation, if any.
select
    deliveries.*,
    taken.recorded_at as taken_in_at,
    revoked.recorded_at as revoked_at,
    revoked.user_name as revoked_by,
    revocations.reason as revocation_reason
from history.deliveries
left join history.revisions as taken on deliveries.written_in = taken.revision
left join history.revocations on deliveries.delivery_id = revocations.delivery_id and is_known(revocations.written_in)
left join history.revisions as revoked on revocations.written_in = revoked.revision
where is_known(deliveries.written_in)
