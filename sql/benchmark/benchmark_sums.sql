-- kind: intermediate
-- grain: slot, in_logs
-- One row per series and month end with a benchmark: running sums of its returns b, and of the active returns r - b.
select
    slot,
    value,
    withheld,
    max(case when gap is not null then slot end) over so_far as last_gap,
    sum(exact(b)) over so_far as returns,
    sum(exact(b * b)) over so_far as squared_returns,
    sum(exact(r - b)) over so_far as active,
    sum(exact((r - b) * (r - b))) over so_far as squared_active,
    sum(exact((r - b) * b)) over so_far as active_by_returns
from benchmark_months
window so_far as (partition by series, phase order by position rows unbounded preceding)
