-- One row per day that figures are kept for.
select day
from requested_days
order by day
