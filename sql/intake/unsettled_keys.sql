-- One row per key whose current row is open again: that of a revoked delivery, or one of the file read in its place.
create or replace temporary table unsettled_keys as
select {{ key }}
from history.{{ feed }}
where replaced_in is null and delivery_id = $delivery_id
union
select {{ key }}
from staged
