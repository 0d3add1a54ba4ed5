-- name: open_run
-- One row for the run that has not ended, or none.
select began_after, findings, funds_computed, cells_computed
from history.runs
where ended_with is null;

-- name: begin_run
-- Records the state that a run finds.
insert into history.runs values ($revision, null, from_json($findings, '["varchar"]'), 0, 0);

-- name: hand_over
-- Leaves the counts of a run's step for its next one.
update history.runs set funds_computed = $funds, cells_computed = $cells
where ended_with is null;

-- name: end_run
-- Records that the run has ended.
update history.runs set ended_with = $revision, findings = null, funds_computed = $funds, cells_computed = $cells
where ended_with is null;

-- name: last_computation
-- One row: the last revision up to this one that stored figures or prices.
select coalesce(max(revision), 0) as revision
from history.revisions
where revision <= $revision and kind = 'computation';
