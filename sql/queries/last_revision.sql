-- One row: the latest revision, and when it was recorded.
select max(revision) as revision, max(recorded_at) as recorded_at
from history.revisions
