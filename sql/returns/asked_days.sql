-- kind: intermediate
-- grain: track, role, day
-- The ends of the asked periods, as rows of `valuation_days`: a period's start is filed under its span and last day.
-- A period belongs to the life of the class that it ends in.
with ends as (
    select track, 'requested' as role, day, price_date, reason
    from asked_prices
    semi join asked_periods on asked_prices.day = asked_periods.to_day
    union all
    select track, span, to_day, price_date, reason
    from asked_prices
    inner join asked_periods on asked_prices.day = asked_periods.from_day
)

select ends.*
from ends
inner join tracks using (track)
where ends.day between tracks.life_from and tracks.life_until
