-- kind: intermediate
-- grain: track, date
-- One row per exchange or money-market rate, with the one before and after it.
select
    track, tracks.basis, date, price, confirmed, delivery_id, line,
    lag(price) over by_date as previous_price,
    lead(price) over by_date as next_price,
    lead(date) over by_date as next_date
from prices
inner join (
    select track, basis from tracks
    where basis in ('fx', 'rate')
) as tracks using (track)
window by_date as (partition by track order by date)
