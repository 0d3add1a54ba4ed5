-- kind: intermediate
-- grain: slot, in_logs
-- One row per series, month end with a benchmark and kind of return: the fund's r, the benchmark's b, and running sums
-- of b and of the active returns r - b. Of a stored year, only December has a row.
with months as (
    select benchmark_months.*, in_logs, return_of(growth, in_logs) as b, return_of(fund_growth, in_logs) as r
    from benchmark_months
    inner join (
        select distinct series, in_logs from risk_terms
        where has_benchmark
    ) using (series)
),

years as (
    select series, year, in_logs, cast(columns('returns|active') as hugeint)
    from history.benchmark_year_sums as sums
    inner join (select series, year, share_class, basis, currency, as_of from stored_years)
        using (share_class, basis, currency, as_of)
    where sums.replaced_in is null
)

select
    slot, months.in_logs, price_date, value, withheld, r, b,
    max(case when gap is not null then slot end) over so_far as last_gap,
    sum(coalesce(years.returns, exact(b))) over so_far as returns,
    sum(coalesce(years.squared_returns, exact(b * b))) over so_far as squared_returns,
    sum(coalesce(years.active, exact(r - b))) over so_far as active,
    sum(coalesce(years.squared_active, exact((r - b) * (r - b)))) over so_far as squared_active,
    sum(coalesce(years.active_by_returns, exact((r - b) * b))) over so_far as active_by_returns
from months
left join years on months.series = years.series and months.in_logs = years.in_logs and position // 12 = years.year
where years.year is null or position % 12 = 11
window so_far as (partition by months.series, months.in_logs, phase order by position rows unbounded preceding)
