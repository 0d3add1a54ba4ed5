-- One row: whether the delivery answers an earlier problem.
select count(*) > 0 as closes_any
from history.closures
where closed_by = $delivery_id
