-- kind: intermediate
-- grain: track, date
-- One row per price, level or exchange rate of a Saturday that follows another within two weeks.
select track, date, tracks.feed, tracks.noun, delivery_id, line
from (
    select track, date, delivery_id, line from prices
    where (date - beginning()) % 7 = 5 and is_judged
)
inner join tracks using (track)
where tracks.basis != 'rate'
qualify date - lag(date) over (partition by track order by date) <= 14
