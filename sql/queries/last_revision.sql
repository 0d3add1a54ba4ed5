-- One row: the latest revision, and when it was recorded.
select coalesce(max(revision), 0) as revision, max(recorded_at) as recorded_at
from history.revisions
