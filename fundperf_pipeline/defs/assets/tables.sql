-- name: row_count
-- One row: the current rows of a versioned table, or of its view.
select count(*) as current_rows
from query_table($relation)
where replaced_in is null;
