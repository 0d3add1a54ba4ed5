-- kind: intermediate
-- grain: track, date
-- One row per track and price: the factor by which the adjusted price has moved since the one before.
with neighbours as (
    select
        track, date, price,
        lag(date) over by_date as previous_date,
        lag(price) over by_date as previous_price,
        cast(row_number() over by_date as integer) as number
    from prices
    where is_judged
    window by_date as (partition by track order by date)
)

select
    neighbours.*,
    (price + coalesce(event_days.paid, 0)) * coalesce(event_days.split * reinvested, 1) / previous_price as move
from neighbours
left join event_days using (track, date)
where previous_date is not null
