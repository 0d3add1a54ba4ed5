-- name: money_market_rates
-- One row per currency and closing price's date: the money-market rate that accrues from it.
select money_market.*
from money_market
semi join monthly_returns on money_market.day = monthly_returns.previous_date;
