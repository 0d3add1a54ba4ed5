-- name: trades
-- One row per released class and year.
select share_class, date, purchases, sales
from trades
where list_contains($classes, share_class) and date <= $as_of
order by share_class, date;
