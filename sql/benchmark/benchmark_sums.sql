-- kind: intermediate
-- grain: slot, in_logs
-- One row per series, month end with a benchmark and kind of return: the fund's r, the benchmark's b, and running sums
-- of b and of the active returns r - b.
with months as (
    select benchmark_months.*, in_logs, return_of(growth, in_logs) as b, return_of(fund_growth, in_logs) as r
    from benchmark_months
    inner join (
        select distinct series, in_logs from risk_terms
        where has_benchmark
    ) using (series)
)

select
    slot, in_logs, price_date, value, withheld, r, b,
    max(case when gap is not null then slot end) over so_far as last_gap,
    sum(exact(b)) over so_far as returns,
    sum(exact(b * b)) over so_far as squared_returns,
    sum(exact(r - b)) over so_far as active,
    sum(exact((r - b) * (r - b))) over so_far as squared_active,
    sum(exact((r - b) * b)) over so_far as active_by_returns
from months
window so_far as (partition by series, in_logs, phase order by position rows unbounded preceding)
