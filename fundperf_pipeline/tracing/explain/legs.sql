-- name: cash_rates
-- One row per money market of a benchmark and rate that it earns, in order.
select *, money_market_year(currency) as year_days
from cash_levels
where date = rate_date
order by index, date;

-- name: hedge_rates
-- One row per currency and day on which a hedge may start: its money-market rate.
select money_market.*
from money_market
semi join hedge_terms using (day);
