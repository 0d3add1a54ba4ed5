-- name: no_rows
-- A stored table's computed columns.
select * exclude (written_in, replaced_in)
from history.{{ table }}
where false;

-- name: single_rows
-- One row per long figure of the batch's months, in the stored table's columns.
select * exclude (written_in, replaced_in)
from history.single_figures
where false
union all by name
select getvariable('source') as source, results.*
from results
inner join scope using (share_class)
where results.as_of between scope.from_month and last_day(scope.to_month);

-- name: withdraw_single_figures
-- Ends the batch's long figures from the models that it skipped, or that no longer exist.
update history.single_figures as stored set replaced_in = $revision
from scope
where
    stored.share_class = scope.share_class and stored.replaced_in is null
    and stored.as_of between scope.from_month and last_day(scope.to_month)
    and not list_contains(from_json($kept, '["varchar"]'), stored.source);

-- name: stored_rows
-- One row per stored row that the batch answers for.
select stored.rowid as row_id, stored.*
from history.{{ table }} as stored
inner join scope on stored.share_class = scope.share_class
where stored.replaced_in is null and near_batch(stored.share_class) and {{ condition }};

-- name: replace_rows
-- Ends the stored rows that have changed or are gone.
update history.{{ table }} set replaced_in = $revision
where rowid in (
    select stored.row_id
    from stored_rows as stored
    anti join computed on {{ same_row }}
);

-- name: retire_rows
-- Marks the ended mid-month rows that a newer price has retired. That is no restatement, and happens every day.
update history.{{ table }} set role = 'retired'
where replaced_in is not null and rowid in (
    select stored_rows.row_id
    from stored_rows
    inner join prepared.track_ranges as ranges using (share_class)
    anti join requested_days on stored_rows.as_of = requested_days.day
    where stored_rows.role = 'latest' and ranges.basis = 'nav' and stored_rows.as_of < ranges.last_date
);

-- name: add_rows
-- Stores the computed rows that are new or have changed.
insert into history.{{ table }} by name
select computed.*, $revision as written_in
from computed
anti join stored_rows as stored on {{ same_row }};
