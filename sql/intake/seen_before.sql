-- One row: the first delivery of a feed that had these bytes, or null.
select min(delivery_id) as delivery_id
from history.deliveries
where sha256 = $sha256 and feed = $feed
