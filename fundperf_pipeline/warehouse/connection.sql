-- name: last_revision
-- One row: the latest revision, and when it was recorded.
select coalesce(max(revision), 0) as revision, max(recorded_at) as recorded_at
from history.revisions;

-- name: add_revision
-- Records a revision. Its time never lies before the last one's, even if the clock was set back.
insert into history.revisions
select $revision, greatest($now, max(recorded_at) + interval 1 microsecond), $kind, $note, $user, $run_id
from history.revisions;

-- name: revision_row_groups
-- Every change adds a revision, so this counts the checkpoints since row groups were last merged.
select count(distinct row_group_id) as row_groups
from pragma_storage_info('history.revisions');
