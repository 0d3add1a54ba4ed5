-- name: last_computation
-- One row: the last revision in which one of these steps stored its results, or 0.
select coalesce(max(revision), 0) as revision
from history.revisions
where kind = 'computation' and list_contains($steps, note);
