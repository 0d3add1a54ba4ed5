-- One row: the next delivery's number.
select coalesce(max(delivery_id), 0) + 1 as delivery_id
from history.deliveries
