-- name: stale_months
-- One row per class whose figures wait to be computed, or waited at the known revision: its first such month.
with waiting as (
    select share_class, from_month from history.stale
    where is_known(cause)
    union all
    select share_class, from_month from history.cleared
    where is_known(cause) and not is_known(written_in)
)

select share_class, min(from_month) as from_month
from waiting
group by share_class;

-- name: has_touches
-- One row: whether any change has yet to reach the ledger.
select count(*) > 0 as found from history.touches;

-- name: touched_months
-- One row per class that a change touches which has not yet reached the ledger: its first such month.
select share_class, min(from_month) as from_month
from touched_figures
where is_known(cause)
group by share_class;
