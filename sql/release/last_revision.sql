-- One row: the revision that a release made now rests on.
select max(revision) as revision
from history.revisions
