-- name: last_closed_month
-- One row: the latest month end before today for which a class has a closing price.
select max(day) as as_of
from prepared.valuations
where basis in ('nav', 'market') and role = 'month_end' and price_date is not null and day < $today;
