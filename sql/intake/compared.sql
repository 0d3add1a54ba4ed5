-- One row per row of the file whose key is already stored.
create or replace temporary table compared as
select
    staged.row_id,
    stored.rowid as stored_id,
    stored.newest_issue,
    stored.deleted as was_deleted,
    coalesce(staged.issued_at < stored.newest_issue, false) as outdated,
    {{ same_values }} as same_values,
    outdated or (same_values and staged.issued_at is not distinct from stored.issued_at) as passed_over
from staged
inner join history.{{ feed }} as stored on {{ same_key }}
where stored.replaced_in is null
