-- name: open_run
-- One row for the run that has not ended, or none. A revocation lies between `since`, where the run before ended,
-- and `began_after`.
select
    began_after, findings, funds_computed, cells_computed,
    coalesce((select max(ended.ended_with) from history.runs as ended), began_after) as since
from history.runs
where ended_with is null;

-- name: findings_left
-- One row with the findings that the last run left, or none if there has been a revision since.
select findings
from history.runs
where findings is not null and ended_with = (select max(revisions.revision) from history.revisions);

-- name: begin_run
-- Records the state that a run finds.
insert into history.runs values ($revision, null, from_json($findings, '["varchar"]'), 0, 0);

-- name: count_computed
-- Records how much the run has computed, for whichever process ends it.
update history.runs set funds_computed = $funds, cells_computed = $partitions
where ended_with is null;

-- name: end_run
-- Records that the run has ended, with the findings that it leaves. Those of the run before are dropped.
update history.runs set
    ended_with = coalesce(ended_with, (select coalesce(max(revisions.revision), 0) from history.revisions)),
    findings = case when ended_with is null then from_json($findings, '["varchar"]') end
where findings is not null;

-- name: last_computation
-- One row: the last revision up to this one that stored figures or prices.
select coalesce(max(revision), 0) as revision
from history.revisions
where revision <= $revision and kind = 'computation';

-- name: has_work
-- One row: whether a run has not ended, the ledger has entries, or feeds or figures have changed since the last run.
select
    (select count(*) > count(ended_with) from history.runs)
    or exists (select 1 from history.touches)
    or exists (select 1 from history.stale)
    or exists (
        select 1 from history.revisions
        where
            kind in ('delivery', 'revocation', 'computation')
            and revision > (select coalesce(max(runs.ended_with), 0) from history.runs)
    ) as has_work;

-- name: causes_after
-- One row per delivery, revocation, setting or request that came after a revision, or that figures were computed for
-- since, the latest first.
select note
from history.revisions
where
    (revision > $revision and kind = 'delivery')
    or revision in (
        select cleared.cause from history.cleared
        where cleared.written_in > $revision
    )
order by revision desc;
