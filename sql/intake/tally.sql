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
from staged
left join compared using (row_id)
