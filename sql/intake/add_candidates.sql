-- Adds a delivery's rows for the unsettled keys. A row that was refused then, say for a future date, stays refused.
insert into candidates by name
select staged.* exclude (row_id), $delivery_id as delivery_id
from staged
semi join unsettled_keys as stored on {{ same_key }}
anti join history.problems
    on
        problems.delivery_id = $delivery_id
        and problems.severity = 'error'
        and staged.line = problems.line
        and {{ series }} = problems.series
        and {{ day }} is not distinct from problems.day
        and {{ detail }} = problems.detail
