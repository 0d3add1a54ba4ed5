-- One row per day on which a class has holdings, the latest last.
select distinct date
from holdings_export
where share_class = $share_class
order by date
