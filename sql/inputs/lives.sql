-- kind: view
-- grain: share_class, basis, life_from
-- One row per series with prices and life of it, which ends on the day before a relaunch's first price. Most have one.
-- A figure belongs to the life that has its as_of between `life_from` and `life_until`, and uses no other's prices.
with starts as (
    select share_class, basis, day from prepared.valuations
    where role = 'first'
)

select
    share_class, basis, ranges.currency,
    coalesce(starts.day > ranges.first_date, false) as is_relaunched,
    if(is_relaunched, starts.day, beginning()) as life_from,
    lead(starts.day - 1, 1, forever()) over (partition by share_class, basis order by starts.day) as life_until,
    if(is_relaunched, starts.day, ranges.first_date) as first_date,
    least(ranges.last_date, life_until) as last_date,
    if(is_relaunched, starts.day, ranges.inception) as inception
from prepared.track_ranges as ranges
left join starts using (share_class, basis)
