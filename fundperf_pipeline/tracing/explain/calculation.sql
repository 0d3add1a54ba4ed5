-- name: files
-- One row per delivery: the path of its file in the workspace.
select delivery_id, 'inbox/' || file as file
from history.deliveries;

-- name: sums
-- One row per line that a sum of the rule add_up starts on, with each such sum's lines.
select
    delivery_id, line,
    list({ 'amount': amount, 'lines': value, 'last_line': try_cast(regexp_extract(value, '\d+$') as bigint) }) as sums
from history.problems
where cause = 'added_up'
group by delivery_id, line;

-- name: on_days
-- A model's rows of some days.
select * from {{ model }}
where list_contains($days, as_of);

-- name: of_batch
-- The rows that the batch's classes have in a feed, or in `classes`, the earliest first.
select * from {{ table }}
semi join scope using (share_class)
order by columns('^(share_class|valid_from|index)$') asc nulls first;

-- name: feed_days
-- One row per class of the batch and feed that has rows for it: their last day.
select share_class, feed, max(date) as last_day
from dated_rows
semi join scope using (share_class)
group by all;

-- name: index_closings
-- One row per series, index and month: its closing level, with the quotes of its exchange rate.
select closings.*, exchange_rates.rate_date, exchange_rates.quotes
from index_closings as closings
inner join series using (series)
left join exchange_rates
    on
        closings.index_currency = exchange_rates.from_currency and series.currency = exchange_rates.to_currency
        and closings.price_date = exchange_rates.day;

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

-- name: money_market_rates
-- One row per currency and closing price's date: the money-market rate that accrues from it.
select money_market.*
from money_market
semi join monthly_returns on money_market.day = monthly_returns.previous_date;

-- name: series_that_keep
-- One row per series of a feed in which a row has kept a value.
select distinct {{ series }} as series
from {{ feed }}
where kept_from is not null and {{ near }};

-- name: rows_that_keep
-- One row per row of a series that has kept a value.
select *, {{ day }} as cited_day
from {{ feed }}
where kept_from is not null and {{ series }} = $series;
