-- name: add_derived_changes
-- Records how far back a change really reaches: a new price can close the month before, or set aside its neighbour.
-- It is put down to the series' earliest causes.
insert into history.touches
with changed as (
    select share_class, basis, day
    from history.valuations
    where written_in = $revision or replaced_in = $revision
    union all
    select share_class, basis, date
    from history.price_verdicts
    where written_in = $revision or replaced_in = $revision
    union all
    -- What has waited for a level or a rate lies after the day that the series had reached.
    select share_class, basis, min(reached_until) + 1
    from history.track_ranges
    where (written_in = $revision or replaced_in = $revision) and basis in ('index', 'fx')
    group by share_class, basis
    having count(distinct coalesce(reached_until, forever())) > 1
),

causes as (
    select share_class, cause
    from history.cleared
    where written_in = $revision
    qualify from_month = min(from_month) over (partition by share_class)
)

select
    causes.cause,
    case basis when 'index' then 'index_levels' when 'fx' then 'fx' when 'rate' then 'rates' else 'nav' end as feed,
    share_class,
    min(changed.day),
    true
from changed
inner join causes using (share_class)
group by causes.cause, feed, share_class;

-- name: stored_rows
-- One row per stored row that the batch answers for.
select stored.rowid as row_id, stored.* exclude (written_in, replaced_in)
from history.{{ table }} as stored
inner join scope on stored.share_class = scope.share_class
where stored.replaced_in is null and near_batch(stored.share_class) and {{ condition }};

-- name: stored_single_figures
-- The same for long figures: those of the steps' own models, and of any that no longer exist.
select stored.rowid as row_id, stored.* exclude (written_in, replaced_in)
from history.single_figures as stored
inner join scope on stored.share_class = scope.share_class
where
    stored.replaced_in is null and near_batch(stored.share_class) and {{ condition }}
    and not list_contains(from_json(getvariable('other_sources'), '["varchar"]'), stored.source);

-- name: end_rows
-- Ends the stored rows that have changed or are gone.
update history.{{ table }} set replaced_in = $revision
where rowid in (select ended.row_id from ended);

-- name: retire_rows
-- Marks the ended mid-month rows that a newer price has retired. That is no restatement, and happens every day.
update history.{{ table }} set role = 'retired'
where rowid in (
    select stored.rowid
    from history.{{ table }} as stored
    inner join prepared.track_ranges as ranges using (share_class)
    anti join requested_days on stored.as_of = requested_days.day
    where
        stored.replaced_in = $revision and stored.role = 'latest'
        and ranges.basis = 'nav' and stored.as_of < ranges.last_date
);

-- name: add_rows
-- Stores the rows that are new or have changed.
insert into history.{{ table }} by name
select added.*, $revision as written_in
from added;
