-- Records a revision. Its time never lies before the last one's, even if the clock was set back.
insert into history.revisions
select $revision, greatest($now, max(recorded_at) + interval 1 microsecond), $kind, $note, $user, $run_id
from history.revisions
