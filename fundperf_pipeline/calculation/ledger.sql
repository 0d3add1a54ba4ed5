-- name: add_settings
-- Records the settings that apply from now on.
insert into history.settings values ($revision, $settings, $version, $calculation);

-- name: add_change
-- Records that a setting, or a requested day, makes figures stale from that day on.
insert into history.touches values ($revision, 'settings', $reach, coalesce(cast($day as date), beginning()), false);

-- name: is_requested
-- One row: whether a day has been asked for before.
select count(*) > 0 as is_requested
from history.requested_days
where day = $day;

-- name: add_requested_day
-- Records a day that figures are kept for.
insert into history.requested_days values ($revision, $day);

-- name: has_pending_changes
-- One row: whether any change is pending.
select count(*) > 0 as has_pending_changes
from history.touches;

-- name: mark_stale
-- Moves what the pending changes make stale into the ledger.
insert into history.stale
select * from newly_stale
except
select * from history.stale;

truncate history.touches;

-- name: cleared_now
-- One row per ledger entry whose months the batch has computed, in whole or in part. A category average stays stale
-- while a peer's return is, as it was computed from the old one.
with waiting_categories as (
    select distinct share_classes.category
    from history.stale
    inner join share_classes using (share_class)
    where stale.step = 'performance' and $compares_peers
),

waiting as (
    select share_class
    from share_classes
    semi join waiting_categories using (category)
)

select stale.rowid as row_id, stale.*, scope.from_month as computed_from, scope.to_month as computed_to
from history.stale
inner join scope using (share_class)
anti join waiting using (share_class)
where list_contains($steps, stale.step) and stale.from_month <= scope.to_month and stale.to_month >= scope.from_month;

-- name: record_cleared
-- Records why this revision's figures were computed.
insert into history.cleared
select distinct $revision, share_class, step, from_month, cause
from cleared_now;

-- name: clear
-- Takes the computed months out of the ledger, and leaves those before and after them.
delete from history.stale
where rowid in (select cleared_now.row_id from cleared_now);

insert into history.stale
select share_class, step, from_month, month_of(computed_from - 1), cause
from cleared_now
where from_month < computed_from
union all
select share_class, step, last_day(computed_to) + 1, to_month, cause
from cleared_now
where to_month > computed_to;

-- name: stale_classes
-- One row per class or market series that is stale for one of these steps, or for any, with its first such month. At an
-- earlier known revision, that is also what has been computed since.
with waiting as (
    select share_class, step, from_month, cause from history.stale
    union all
    select share_class, step, from_month, cause from history.cleared
    where not is_known(written_in)
)

select share_class, min(from_month) as from_month
from waiting
where is_known(cause) and coalesce(list_contains($steps, step), true)
group by share_class;

-- name: newly_stale_classes
-- The same for the changes that have yet to reach the ledger.
select share_class, min(from_month) as from_month
from newly_stale
where is_known(cause) and coalesce(list_contains($steps, step), true)
group by share_class;

-- name: is_recomputed
-- One row: whether anything up to that month end was computed anew after that revision.
select count(*) > 0 as is_recomputed from history.cleared
where written_in > $revision and from_month <= $as_of;
