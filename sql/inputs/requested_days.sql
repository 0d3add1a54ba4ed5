-- kind: view
-- grain: day
-- One row per day asked for with `run --as-of`.
select day
from history.requested_days
where is_known(written_in)
