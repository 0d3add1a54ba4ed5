-- kind: view
-- grain: share_class, date
-- needs: benchmarks where cash_currency(index) is not null
-- adds_to: suspects
-- One row per daily money-market rate that a benchmark still earns at a closing price more than four days later. Easter
-- takes no longer. Only a currency's latest three months are judged: before those, the gap counts as holidays.
with earning as (
    select distinct share_class, cash_currency(index) as currency
    from benchmarks
    where cash_currency(index) is not null
),

quotes as (
    select currency, date, delivery_id, line, lead(date, 1, forever()) over by_day as next_date
    from rates
    semi join earning using (currency)
    window by_day as (partition by currency order by date)
    qualify
        date - lag(date, 9) over by_day <= 18 and next_date > date + 5 and confirmed is not true
        and month_number(date) + 3 >= max(month_number(date)) over (partition by currency)
)

select
    'rates' as feed,
    quotes.currency as share_class,
    date, delivery_id, line,
    date + 5 as first_day,
    if(next_date = forever(), forever(), next_date - 1) as last_day,
    because('stopped_rates') as message
from quotes
where exists (
    select 1 from prepared.valuations as closings
    inner join earning using (share_class)
    where
        earning.currency = quotes.currency and closings.role = 'month_end'
        and closings.price_date between quotes.date + 5 and least(next_date - 1, quotes.date + 35)
)
