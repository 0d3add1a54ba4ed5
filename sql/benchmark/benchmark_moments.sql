-- kind: intermediate
-- needs: risk_windows
-- grain: series, as_of, span, standard
-- One row per window that the benchmark covers: its growth, and the sample moments of b and r - b.
with summed as (
    select
        windows.*,
        coalesce(ends.withheld, starts.withheld, gaps.gap) as reason,
        case when reason is null then ends.value / starts.value end as benchmark_growth,
        between_sums(ends.returns, starts.returns) as sum_b,
        between_sums(ends.squared_returns, starts.squared_returns) as sum_bb,
        between_sums(ends.active, starts.active) as sum_a,
        between_sums(ends.squared_active, starts.squared_active) as sum_aa,
        between_sums(ends.active_by_returns, starts.active_by_returns) as sum_ab
    from risk_windows as windows
    inner join benchmark_sums as starts on windows.start_slot = starts.slot and windows.in_logs = starts.in_logs
    inner join benchmark_sums as ends on windows.end_slot = ends.slot and windows.in_logs = ends.in_logs
    left join benchmark_months as gaps on case when ends.last_gap > starts.slot then ends.last_gap end = gaps.slot
    where windows.has_benchmark
)

select
    *,
    annualised(benchmark_growth, risk_by_root, months, end_date - start_date) as benchmark_pa,
    case when reason is null then deviation_of(sum_bb, sum_b, n, divisor) end as deviation,
    case when reason is null and withheld is null then deviation_of(sum_aa, sum_a, n, divisor) end as active_deviation,
    -- cov(r, b) = cov(r - b, b) + var(b)
    case
        when reason is null and withheld is null
            then covariance_of(sum_ab, sum_a, sum_b, n, divisor) + deviation * deviation
    end as covariance
from summed
