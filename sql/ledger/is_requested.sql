-- One row: whether a day has been asked for before.
select count(*) > 0 as is_requested
from history.requested_days
where day = $day
