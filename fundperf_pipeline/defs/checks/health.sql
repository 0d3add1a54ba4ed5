-- name: is_touched
-- One row: whether any touch has yet to reach the ledger.
select count(*) > 0 as is_touched
from history.touches;

-- name: stale
-- One row per class or market series that is stale for one of these steps, in the ledger or by a pending touch.
select distinct share_class
from {{ table }}
where list_contains($steps, step);
