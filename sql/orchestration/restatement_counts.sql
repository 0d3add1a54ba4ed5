-- One row: how many figures were restated after the revision in the variable `restated_after`, and how gravely.
select
    count(*) as restated,
    -- A drawdown that has not been made good is a result, not a doubt.
    count(*) filter (where new_value is null and reason != 'not recovered') as withheld,
    count(*) filter (where changed_as_published) as changed_as_published,
    count(*) filter (where exceeds_limit) as beyond_limit
from restatements
