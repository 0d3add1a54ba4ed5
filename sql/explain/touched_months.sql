-- One row per class that a change touches which has not yet reached the ledger: its first such month.
select share_class, min(from_month) as from_month
from touched_figures
where is_known(cause)
group by share_class
