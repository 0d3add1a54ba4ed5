-- kind: stored
-- step: prices
-- grain: share_class, basis, date
-- One row per series and day from which its prices are multiplied by a new cumulative factor.
with by_day as (
    select track, price_date as date, product(factor) as factor
    from event_factors
    inner join tracks using (track)
    where price_date >= tracks.kept_until
    group by all
    union all
    select tracks.track, kept.date, kept.factor
    from prepared.adjustment_factors as kept
    inner join tracks using (share_class, basis)
    where kept.date < tracks.kept_until
)

select
    tracks.share_class, tracks.basis, by_day.date, by_day.factor,
    product(by_day.factor) over (partition by tracks.share_class, tracks.basis order by by_day.date)
        as cumulative_factor
from by_day
inner join tracks using (track)
