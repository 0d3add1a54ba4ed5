-- One row per series, month end and span: the benchmark's moments, and the sums that they are formed from.
select
    moments.*,
    between_sums(ends.returns, starts.returns) as sum_b,
    between_sums(ends.squared_returns, starts.squared_returns) as sum_bb,
    between_sums(ends.active, starts.active) as sum_a,
    between_sums(ends.squared_active, starts.squared_active) as sum_aa,
    between_sums(ends.active_by_returns, starts.active_by_returns) as sum_ab
from benchmark_moments as moments
inner join benchmark_sums as starts on moments.start_slot = starts.slot
inner join benchmark_sums as ends on moments.end_slot = ends.slot
