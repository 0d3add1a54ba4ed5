-- Records that what later deliveries have answered stays answered when a file is read again.
insert into history.closures
select distinct again.delivery_id, again.number, closures.closed_by
from history.problems as again
inner join history.problems as former on again.line is not distinct from former.line and again.cause = former.cause
inner join history.closures on former.delivery_id = closures.delivery_id and former.number = closures.number
where again.delivery_id = $delivery_id and former.delivery_id = $former_id
