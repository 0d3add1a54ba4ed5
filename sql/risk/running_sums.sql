-- kind: intermediate
-- needs: monthly_returns
-- grain: slot
-- One row per series and month end: running sums of both kinds of return, and the latest month with a gap.
select
    slot, series, position, day, price_date, value, reason,
    min(case when price_date is not null then position end) over so_far as first_position,
    max(case when gap is not null then slot end) over so_far as last_gap,
    sum(exact(ln(growth))) over so_far as logs,
    sum(exact(ln(growth) * ln(growth))) over so_far as squared_logs,
    sum(exact(growth - 1)) over so_far as returns,
    sum(exact((growth - 1) * (growth - 1))) over so_far as squared_returns,
    -- A distribution in a flat month leaves a last bit, which is no gain.
    count(case when growth > 1 + 1e-12 then 1 end) over so_far as gains
from monthly_returns
window so_far as (partition by series, phase order by position rows unbounded preceding)
