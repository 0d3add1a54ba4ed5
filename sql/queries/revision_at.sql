-- One row: the last revision recorded by a time in UTC, or 0.
select coalesce(max(revision), 0) as revision
from history.revisions
where recorded_at <= $moment
