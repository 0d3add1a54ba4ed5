-- kind: stored
-- step: risk
-- grain: share_class, basis, currency, as_of
-- One row per series and calendar year with twelve monthly returns: their sums, which later month ends go on from.
select
    series.share_class, series.basis, series.currency,
    ends.day as as_of,
    ends.logs - coalesce(starts.logs, 0) as logs,
    ends.squared_logs - coalesce(starts.squared_logs, 0) as squared_logs,
    ends.returns - coalesce(starts.returns, 0) as returns,
    ends.squared_returns - coalesce(starts.squared_returns, 0) as squared_returns,
    ends.gains - starts.gains as gains
from running_sums as ends
inner join running_sums as starts on ends.series = starts.series and ends.position - 12 = starts.position
inner join series on ends.series = series.series and ends.day between series.from_month and series.until_day
where month(ends.day) = 12 and series.step = 1 and coalesce(ends.last_gap <= starts.slot, true)
