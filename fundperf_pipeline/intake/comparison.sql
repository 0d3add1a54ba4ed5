-- name: compared
-- One row per row of the slice whose key is already stored.
select
    probe.row_id,
    probe.file_index as changed_by,
    stored.rowid as stored_id,
    stored.delivery_id as stored_by,
    stored.deleted as was_deleted,
    coalesce(probe.issued_at < stored.newest_issue, false) as outdated,
    {{ same_when_merged }} as same_values,
    probe.is_deferred or outdated or (same_values and probe.issued_at is not distinct from stored.issued_at)
        as passed_over
from {{ rows }} as probe
inner join history.{{ feed }} as stored on {{ same_key }}
where stored.replaced_in is null and {{ probe_in_slice }} and {{ stored_in_slice }};

-- name: tally
-- One row per file with rows in the slice: what they do. Deferred rows are counted when their keys are recomputed.
with judged as (
    select probe.*, compared.* exclude (row_id), not probe.is_deferred and outdated is not true as applies
    from {{ rows }} as probe
    left join compared using (row_id)
    where {{ probe_in_slice }}
)

select
    file_index,
    count(*) as rows_read,
    count(*) filter (where applies and not deleted and coalesce(was_deleted, true)) as rows_new,
    count(*) filter (where applies and not (deleted or was_deleted or same_values)) as rows_corrected,
    count(*) filter (where applies and deleted and not was_deleted) as rows_withdrawn,
    count(*) filter (where passed_over or is_deferred) as rows_passed_over,
    count(*) filter (where applies and not same_values) as rows_overturned,
    bool_or(not passed_over) as replaces,
    min({{ day }}) as first_day,
    max({{ day }}) as last_day,
    min(line) filter (where outdated) as first_outdated_line,
    min(line) filter (where applies and deleted and stored_id is null) as idle_withdrawal_line,
    list(distinct stored_by) filter (where stored_by is not null) as met
from judged as probe
group by file_index;

-- name: add_corrections
-- Stores the slice's rows that replace a stored one, with the values of it that they keep.
insert into history.{{ feed }} by name
select
    probe.* exclude (row_id, kept, file_index, is_deferred) replace ({{ merged }}),
    $delivery_id + probe.file_index as delivery_id,
    $revision + probe.file_index as written_in,
    greatest(probe.issued_at, stored.newest_issue) as newest_issue,
    {{ kept_from }} as kept_from
from {{ rows }} as probe
inner join history.{{ feed }} as stored on {{ same_key }}
semi join compared on probe.row_id = compared.row_id and not compared.passed_over
where stored.replaced_in is null and {{ probe_in_slice }} and {{ stored_in_slice }}
order by {{ probe_key }};

-- name: replace_rows
-- Ends the stored rows that the files correct or withdraw.
update history.{{ feed }} as stored set replaced_in = $revision + compared.changed_by
from compared
where stored.rowid = compared.stored_id and not compared.passed_over;

-- name: add_rows
-- Stores the slice's new rows, sorted so that reading one class skips the others. Only delivered columns are sorted.
insert into history.{{ feed }} by name
select * exclude (file_index), $delivery_id + file_index as delivery_id, $revision + file_index as written_in
from (
    select {{ projection }}, file_index, issued_at as newest_issue
    from {{ rows }} as probe
    anti join compared using (row_id)
    where not is_deferred and {{ probe_in_slice }}
    order by {{ day }} > $recent, {{ key }}
);
