-- One row: a delivery, and whether it has been revoked.
select *
from deliveries
where delivery_id = $delivery_id
