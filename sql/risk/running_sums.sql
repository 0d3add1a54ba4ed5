-- kind: intermediate
-- needs: monthly_returns
-- grain: slot
-- One row per series and month end: running sums of both kinds of return, and the latest month with a gap.
-- Of a stored year, only December has a row.
select
    slot, months.series, position, day, price_date, value, reason,
    min(case when price_date is not null then position end) over so_far as first_position,
    max(case when gap is not null then slot end) over so_far as last_gap,
    sum(coalesce(years.logs, exact(ln(growth)))) over so_far as logs,
    sum(coalesce(years.squared_logs, exact(ln(growth) * ln(growth)))) over so_far as squared_logs,
    sum(coalesce(years.returns, exact(growth - 1))) over so_far as returns,
    sum(coalesce(years.squared_returns, exact((growth - 1) * (growth - 1)))) over so_far as squared_returns,
    -- A distribution in a flat month leaves a last bit, which is no gain.
    sum(coalesce(years.gains, if(growth > 1 + 1e-12, 1, 0))) over so_far as gains
from monthly_returns as months
left join stored_years as years on months.series = years.series and months.position // 12 = years.year
where coalesce(months.day = years.as_of, true)
window so_far as (partition by months.series, phase order by position rows unbounded preceding)
