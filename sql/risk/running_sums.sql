-- kind: intermediate
-- grain: slot
-- One row per series and month end: sums over all its months so far, and the latest month with each kind of gap.
select
    slot,
    series,
    phase,
    point,
    position,
    day,
    price_date,
    value,
    reason,
    euribor_doubt,
    risk_free_doubt,
    min(case when price_date is not null then position end) over so_far as first_position,
    max(case when gap is not null then slot end) over so_far as last_gap,
    max(case when euribor_gap is not null then slot end) over so_far as last_euribor_gap,
    max(case when risk_free_gap is not null then slot end) over so_far as last_risk_free_gap,
    sum(case when growth is not null then ln(euribor_growth) end) over so_far as log_euribor,
    sum(case when growth is not null then ln(risk_free_growth) end) over so_far as log_risk_free
from monthly_returns
window so_far as (partition by series, phase order by position rows unbounded preceding)
