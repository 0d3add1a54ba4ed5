-- kind: stored
-- step: prices
-- grain: share_class, basis
-- One row per series with prices: its currency and range.
select
    tracks.share_class, tracks.basis,
    coalesce(tracks.currency, index_currencies.currency) as currency,
    price_ranges.first_date, price_ranges.last_date, price_ranges.inception
from price_ranges
inner join tracks using (track)
left join index_currencies using (track)
