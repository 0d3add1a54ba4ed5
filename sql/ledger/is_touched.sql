-- One row: whether any touch is pending.
select count(*) > 0 as is_touched
from history.touches
