-- kind: intermediate
-- grain: basis, series, day
-- One row per index or currency pair and day from which its earlier values no longer stand in: a day whose value was
-- refused or set aside, with that `verdict`, or the first day that a daily series has not reached.
with stops as (
    select basis, share_class as series, date as day, reason as verdict
    from prepared.price_verdicts
    where basis in ('index', 'fx') and price_verdicts.verdict in ('set_aside', 'refused')
    union all
    select basis, share_class, reached_until + 1, null
    from prepared.track_ranges
    where basis in ('index', 'fx') and reached_until is not null
)

select basis, series, day, min(verdict) as verdict
from stops
group by basis, series, day
