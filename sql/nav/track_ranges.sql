-- kind: stored
-- step: prices
-- grain: share_class, basis
-- One row per series with prices: its currency and range, and the last day that a daily one has reached.
-- The view `lives` splits it at relaunches.
select
    tracks.share_class, tracks.basis,
    coalesce(tracks.currency, index_currencies.currency) as currency,
    min(price_ranges.first_date) as first_date,
    max(price_ranges.last_date) as last_date,
    first(price_ranges.inception order by price_ranges.first_date) as inception,
    last(reached_days.reached_until order by price_ranges.first_date) as reached_until
from price_ranges
inner join tracks using (track)
left join reached_days using (track)
left join index_currencies using (track)
group by all
