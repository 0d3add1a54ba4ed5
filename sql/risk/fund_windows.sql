-- kind: intermediate
-- grain: start_slot, end_slot
-- One row per window whose drawdown is needed.
select distinct start_slot, end_slot
from risk_windows
where withheld is null
