-- Fixes the grid's first month, once there are prices: the setting, else the month of the latest price.
insert into history.grid
select coalesce(cast($first_month as date), month_of(max(last_date)))
from prepared.track_ranges
where basis in ('nav', 'market') and not exists (select 1 from history.grid)
having count(*) > 0
