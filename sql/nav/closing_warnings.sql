-- kind: intermediate
-- needs: monthly_closings
-- grain: track, date
-- One row per closing price of a monthly class that leaves more business days of its month than any of the six or more
-- before it. A first price may be that of a launch, and so sets no precedent.
with counted as (
    select closings.track, noun, price_date, count(business_days.day) as days_left
    from monthly_closings as closings
    left join business_days
        on
            closings.calendar = business_days.calendar and closings.month = month_number(business_days.day)
            and closings.price_date < business_days.day
    group by all
),

early as (
    select counted.*
    from counted
    inner join price_ranges using (track)
    window earlier as (partition by track order by price_date rows between unbounded preceding and 1 preceding)
    qualify
        count(*) over earlier >= 6
        and days_left > max(days_left) filter (where price_date > price_ranges.first_date) over earlier
)

select
    prices.track,
    'nav' as feed,
    'early_monthly_closing' as cause,
    date, delivery_id, line,
    because('early_monthly_closing', {
        'noun': noun, 'days': if(days_left = 1, '1 business day', days_left || ' business days')
    }) as message
from prices
inner join early on prices.track = early.track and prices.date = early.price_date
where not confirmed
