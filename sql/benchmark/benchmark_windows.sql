-- kind: intermediate
-- grain: start_slot, end_slot
-- One row per window whose benchmark drawdown is needed.
select distinct start_slot, end_slot
from benchmark_moments
where reason is null
