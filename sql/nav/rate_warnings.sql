-- kind: intermediate
-- needs: market_rates
-- grain: track, date
-- One row per stretch of money-market rates within 0.12 of zero, as fractions of a year or a month would be. It is the
-- whole series, or borders on a rate of 1 % or more that is 70 times any of its own. A step withholds it instead.
with numbered as (
    select *, count(*) filter (where abs(price) > 0.12) over (partition by track order by date) as stretch
    from market_rates
    where basis = 'rate'
),

stretches as (
    select
        track,
        min(date) as date,
        max(date) as last_date,
        arg_min(delivery_id, date) as delivery_id,
        arg_min(line, date) as line,
        max(abs(price)) as largest,
        greatest(abs(first(previous_price order by date)), abs(last(next_price order by date))) as neighbour,
        max(next_date) as next_date
    from numbered
    where abs(price) <= 0.12
    group by track, stretch
    having not bool_or(confirmed)
)

select
    stretches.track,
    'rates' as feed,
    'rates_as_fractions' as cause,
    stretches.date, stretches.delivery_id, stretches.line,
    because('rates_as_fractions', {
        'rate': spelled(largest), 'since': stretches.date, 'until': last_date, 'first_day': month_of(stretches.date),
        'last_day': last_date + cast(getvariable('rate_age_days') as integer)
    }) as message
from stretches
anti join jumps on stretches.track = jumps.track and jumps.date in (stretches.date, stretches.next_date)
where largest > 1e-9 and coalesce(neighbour >= greatest(1, 70 * largest), true)
