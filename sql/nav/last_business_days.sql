-- kind: intermediate
-- grain: calendar, month
-- One row per calendar of the batch and month: its last business day.
select calendar, month_number(day) as month, max(day) as last_business_day
from business_days
group by all
