-- One row: the next revision's number.
select coalesce(max(revision), 0) + 1 as revision
from history.revisions
