-- name: all_days
-- One row: the first and last day of the file's rows, with those that had nothing to keep.
select min({{ day }}) as first_day, max({{ day }}) as last_day
from (
    select * from {{ rows }}
    union all
    select * from {{ incomplete }}
) as staged;
