-- kind: view
-- grain: delivery_id
-- One row per delivery in force.
select deliveries.*
from history.deliveries
anti join history.revocations on deliveries.delivery_id = revocations.delivery_id and is_known(revocations.written_in)
where is_known(deliveries.written_in)
