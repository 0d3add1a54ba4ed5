-- One row per class or market series that pending touches make stale, with its first stale month.
select share_class, min(from_month) as from_month
from touched_figures
group by share_class
