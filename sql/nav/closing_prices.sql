-- kind: intermediate
-- grain: track, month
-- One row per track and month with prices: its last price, and whether that `stands` as the month's closing price.
with last_business_days as (
    select calendar, month_number(day) as month, max(day) as last_business_day
    from business_days
    group by all
)

select
    months.track, months.month,
    last_day(months.last_date) as month_end,
    months.last_date as price_date,
    last_business_day,
    month_end - price_date <= getvariable('closing_price_days') as is_near,
    months.last_date < price_ranges.last_date as has_later_price,
    price_date >= last_business_day or case
        when tracks.pricing in ('monthly', 'quarterly') then is_near or has_later_price
        else is_near and has_later_price
    end as stands,
    lead(months.month) over (partition by months.track order by months.month) as next_month,
    -- A quarterly class's price for a launch or an ex-date, between two of its regular ones.
    tracks.pricing = 'quarterly' and months.month % 3 != 2 and not is_near
    and coalesce(next_month < months.month + 3, false) as is_between_quarters
from accepted_months as months
inner join tracks using (track)
inner join price_ranges using (track)
left join last_business_days using (calendar, month)
where tracks.basis in ('nav', 'market', 'index') and coalesce(month_end <= tracks.termination_date, true)
