-- One row per class or market series whose prices must be judged again.
select distinct share_class
from history.stale
where step = $step
order by share_class
