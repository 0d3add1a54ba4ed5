-- name: holdings_days
-- One row per day on which a class has holdings, the latest last.
select distinct date
from holdings_export
where share_class = $share_class
order by date;

-- name: holdings
-- One row per position of a class on a day, the largest first.
select *
from holdings_export
where share_class = $share_class and date = $day
order by weight_pct desc, position asc;
