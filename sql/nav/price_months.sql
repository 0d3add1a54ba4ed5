-- kind: intermediate
-- grain: track, month
-- One row per track and month with prices.
select track, month_number(date) as month, max(date) as last_date, list(date) as dates
from prices
group by all
