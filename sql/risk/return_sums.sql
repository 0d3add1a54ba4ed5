-- kind: intermediate
-- grain: slot
-- One row per series and month end: running sums of its log returns (OeKB 2.4) and of OAK's kind of return.
select
    slot,
    sum(exact(ln(growth))) over so_far as logs,
    sum(exact(ln(growth) * ln(growth))) over so_far as squared_logs,
    -- A distribution in a flat month leaves a last bit, which is no gain.
    count(case when growth > 1 + 1e-12 then 1 end) over so_far as gains,
    sum(exact(oak_return(growth))) over so_far as returns,
    sum(exact(oak_return(growth) * oak_return(growth))) over so_far as squared_returns
from monthly_returns
window so_far as (partition by series, phase order by position rows unbounded preceding)
