-- kind: stored
-- step: benchmark
-- needs: benchmarks
-- grain: share_class, basis, currency, as_of, in_logs
-- One row per year of year_sums and kind of return in which the benchmark has twelve monthly returns too: their sums.
-- They are stored as doubles, as the last bits of a chained benchmark depend on the order of its links.
select
    years.share_class, years.basis, years.currency, years.as_of, ends.in_logs,
    cast(ends.returns - coalesce(starts.returns, 0) as double) as returns,
    cast(ends.squared_returns - coalesce(starts.squared_returns, 0) as double) as squared_returns,
    cast(ends.active - coalesce(starts.active, 0) as double) as active,
    cast(ends.squared_active - coalesce(starts.squared_active, 0) as double) as squared_active,
    cast(ends.active_by_returns - coalesce(starts.active_by_returns, 0) as double) as active_by_returns
from year_sums as years
inner join series using (share_class, basis, currency)
inner join running_sums as fund on series.series = fund.series and years.as_of = fund.day
inner join benchmark_sums as ends on fund.slot = ends.slot
inner join benchmark_sums as starts on ends.slot - 12 = starts.slot and ends.in_logs = starts.in_logs
where coalesce(ends.last_gap <= starts.slot, true)
