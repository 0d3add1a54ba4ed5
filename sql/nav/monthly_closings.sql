-- kind: intermediate
-- grain: track, month
-- One row per closing price of a monthly class.
select closing_prices.track, closing_prices.month, price_date, tracks.calendar, tracks.noun
from closing_prices
inner join tracks using (track)
where stands and tracks.is_class and tracks.pricing = 'monthly'
