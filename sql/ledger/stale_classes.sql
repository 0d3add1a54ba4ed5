-- One row per class or market series that the ledger has, with its first stale month.
select share_class, min(from_month) as from_month
from history.stale
group by share_class
