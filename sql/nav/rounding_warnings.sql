-- kind: intermediate
-- needs: market_rates
-- grain: track, date, message
-- One row per month, year or whole series of exchange rates whose smallest step is 0.5 % or more. That is a unit of the
-- last decimal or, for rates that keep returning to the same values, as the inverses of rounded ones do, the least
-- distance between two. Fewer than three values or three changes show nothing.
with stretches as (
    select
        track,
        min(date) as date,
        max(date) as last_date,
        arg_min(delivery_id, date) as delivery_id,
        arg_min(line, date) as line,
        list(price order by date) as rates,
        list_sort(list_distinct(rates)) as levels
    from market_rates
    where basis = 'fx'
    group by grouping sets ((track), (track, year(date)), (track, month_number(date)))
),

measured as (
    select
        *,
        len(list_filter(range(1, len(rates)), lambda n: rates[n] != rates[n + 1])) as changes,
        list_min(list_transform(range(1, len(levels)), lambda n: levels[n + 1] / levels[n] - 1)) as distance
    from stretches
    where len(levels) >= 3
),

rounded as (
    select
        *,
        list_min(list_filter(range(9), lambda digits: list_bool_and(list_transform(
            levels, lambda rate: abs(round(rate, cast(digits as integer)) / rate - 1) < 1e-7
        )))) as decimals,
        if(changes > len(levels), distance, pow(10, -decimals) / list_max(levels)) as step
    from measured
    where changes >= 3 and distance >= 0.005 - 1e-9
)

select distinct
    track,
    'fx' as feed,
    'coarse_rates' as cause,
    date, delivery_id, line,
    because('coarse_rates', {
        'step': format('{:.1f}', 100 * step), 'rate': spelled(rates[1]), 'first_day': month_of(date),
        'last_day': last_date + cast(getvariable('fx_age_days') as integer)
    }) as message
from rounded
where step >= 0.005 - 1e-9
