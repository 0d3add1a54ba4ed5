-- name: is_needed
-- One row: whether a class of the batch has what a model needs, or has figures from it to withdraw.
select
    exists (select 1 from (select share_class from {{ need }}) semi join scope using (share_class))
    or exists (
        select 1 from history.single_figures semi join scope using (share_class)
        where source = $source and replaced_in is null
    ) as is_needed;

-- name: single_rows
-- One row per long figure of the batch's months, in the stored table's columns.
create or replace temporary table single_rows as
select * exclude (written_in, replaced_in)
from history.single_figures
where false
union all by name
select getvariable('source') as source, computed.*
from {{ relation }} as computed
inner join scope using (share_class)
where computed.as_of between scope.from_month and last_day(scope.to_month);

-- name: stored_rows
-- One row per stored row that the batch answers for.
create or replace temporary table stored_rows as
select stored.rowid as row_id, stored.*
from history.{{ table }} as stored
inner join scope on stored.share_class = scope.share_class
where stored.replaced_in is null and near_batch(stored.share_class) and {{ in_scope }};

-- name: kept_rows
-- One row per stored row that the batch has computed again, unchanged.
create or replace temporary table kept_rows as
select stored.row_id as stored_id, computed.rowid as computed_id
from {{ relation }} as computed
inner join stored_rows as stored on {{ same_row }};

-- name: replace_rows
-- Ends the stored rows that have changed or are gone.
update history.{{ table }} set replaced_in = $revision
where rowid in (
    select stored_rows.row_id
    from stored_rows
    anti join kept_rows on stored_rows.row_id = kept_rows.stored_id
);

-- name: retire_rows
-- Marks the ended mid-month rows that a newer price has retired. That is no restatement, and happens every day.
update history.{{ table }} set role = 'retired'
where rowid in (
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
from {{ relation }} as computed
anti join kept_rows on computed.rowid = kept_rows.computed_id;
