-- One row per reason why a class's holdings of a day may be incomplete.
select reason
from refused_rows
where feed = 'holdings' and share_class = $share_class and coalesce(day = $day, true)
union
select fault
from positions
where share_class = $share_class and date = $day and portfolio = 'fund' and fault is not null
order by all
