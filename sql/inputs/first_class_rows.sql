-- kind: view
-- grain: share_class
-- One row per share class, as delivered: its row without `valid_from`, or else its earliest. It holds from the start.
select * exclude (valid_from)
from share_classes
qualify row_number() over (partition by share_class order by valid_from asc nulls first) = 1
