-- kind: intermediate
-- grain: calendar
-- One row per calendar that the batch uses, and the years that it needs.
select tracks.calendar, year(min(first_date)) as first_year, year(max(last_date) + 31) as last_year
from price_ranges
inner join tracks using (track)
where tracks.basis != 'rate'
group by tracks.calendar
