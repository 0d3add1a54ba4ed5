-- name: irr_flows
-- One row per window and amount that its IRR balances, in order, with the quotes of its exchange rate.
select flows.*, exchange_rates.rate_date, exchange_rates.quotes
from irr_flows as flows
inner join irr_windows as windows using (irr_window)
left join exchange_rates
    on
        windows.converted_from is not null and flows.price_currency = exchange_rates.from_currency
        and windows.currency = exchange_rates.to_currency and flows.date = exchange_rates.day
order by irr_window asc, flows.date asc, flows.kind = 'closing';
