-- kind: intermediate
-- grain: calendar
-- One row per calendar that a lagged benchmark counts its days in, and the years that it needs.
select calendar, year(min(first_date)) - 1 as first_year, year(max(last_date)) + 1 as last_year
from series
where benchmark_lag_days > 0
group by calendar
