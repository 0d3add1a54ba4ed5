-- kind: intermediate
-- grain: series, as_of, span, standard
-- One row per OAK window that the benchmark covers: its growth, and the sample moments of b and r - b.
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
    inner join benchmark_sums as starts on windows.start_slot = starts.slot
    inner join benchmark_sums as ends on windows.end_slot = ends.slot
    left join benchmark_months as gaps on case when ends.last_gap > starts.slot then ends.last_gap end = gaps.slot
    where windows.for_oak
)

select
    series,
    as_of,
    span,
    per_year,
    start_slot,
    end_slot,
    start_date,
    end_date,
    reason,
    withheld as fund_reason,
    risk_free_withheld as rate_reason,
    annualised_by_root(growth, months) as return_pa,
    annualised_by_root(benchmark_growth, months) as benchmark_pa,
    annualised_by_root(risk_free_growth, months) as money_market_pa,
    case when reason is null then sample_deviation(sum_bb, sum_b, n) end as deviation,
    case when reason is null and withheld is null then sample_deviation(sum_aa, sum_a, n) end as active_deviation,
    -- cov(r, b) = cov(r - b, b) + var(b)
    case
        when reason is null and withheld is null
            then sample_covariance(sum_ab, sum_a, sum_b, n) + deviation * deviation
    end as covariance
from summed
