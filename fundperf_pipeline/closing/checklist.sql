-- name: month_to_close
-- One row: the end of the month of the latest price, or of the month before today's if that is earlier.
select case when count(*) > 0 then least(last_day(max(last_date)), month_of(cast($today as date)) - 1) end as as_of
from prepared.track_ranges
where basis in ('nav', 'market');

-- name: present
-- One row per feed and series with rows in the month.
select distinct feed, series from series_rows
where date between month_of($as_of) and $as_of;

-- name: classes
-- One row per class.
select share_class from classes;
