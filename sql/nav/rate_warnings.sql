-- kind: intermediate
-- grain: track
-- One row per money-market series that stays near zero for a year or more, as one given in fractions would.
select
    track,
    'rates' as feed,
    'rates_as_fractions' as cause,
    min(date) as date,
    arg_min(delivery_id, date) as delivery_id,
    arg_min(line, date) as line,
    because('rates_as_fractions', { 'rate': spelled(max(abs(price))) }) as message
from prices
inner join tracks using (track)
where tracks.basis = 'rate'
group by track
having max(abs(price)) between 1e-9 and 0.12 and max(date) - min(date) >= 360 and not bool_or(confirmed)
