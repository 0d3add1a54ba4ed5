-- name: last_computation
-- One row: the last revision that stored prices or figures, or 0.
select coalesce(max(revision), 0) as revision
from history.revisions
where kind = 'computation';
