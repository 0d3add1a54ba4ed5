-- name: index_closings
-- One row per series, index and month: its closing level, with the quotes of its exchange rate.
select closings.*, exchange_rates.rate_date, exchange_rates.quotes
from index_closings as closings
inner join series using (series)
left join exchange_rates
    on
        closings.index_currency = exchange_rates.from_currency and series.currency = exchange_rates.to_currency
        and closings.price_date = exchange_rates.day;
