-- name: compared
-- One row per row of the file whose key is already stored.
select
    staged.row_id,
    stored.rowid as stored_id,
    stored.delivery_id as stored_by,
    stored.newest_issue,
    stored.deleted as was_deleted,
    coalesce(staged.issued_at < stored.newest_issue, false) as outdated,
    {{ same_values }} as same_values,
    outdated or (same_values and staged.issued_at is not distinct from stored.issued_at) as passed_over
from {{ rows }} as staged
inner join history.{{ feed }} as stored on {{ same_key }}
where stored.replaced_in is null;

-- name: tally
-- One row: what the file's rows do.
select
    count(*) as rows_read,
    count(*) filter (where not staged.deleted and coalesce(was_deleted and not outdated, true)) as rows_new,
    count(*) filter (where not (staged.deleted or was_deleted or outdated or same_values)) as rows_corrected,
    count(*) filter (where staged.deleted and not was_deleted and not outdated) as rows_withdrawn,
    count(*) filter (where passed_over) as rows_passed_over,
    count(*) filter (where not (outdated or same_values)) as rows_overturned,
    min({{ day }}) as first_day,
    max({{ day }}) as last_day,
    min(line) filter (where outdated) as first_outdated_line,
    min(line) filter (where staged.deleted and stored_id is null) as idle_withdrawal_line
from {{ rows }} as staged
left join compared using (row_id);

-- name: all_days
-- One row: the first and last day of the file's rows, with those that had nothing to keep.
select min({{ day }}) as first_day, max({{ day }}) as last_day
from (
    select * from {{ rows }}
    union all
    select * from {{ incomplete }}
) as staged;
