-- kind: view
-- grain: cause, series
-- One row per pending change to a class's first benchmark. A short history is chained onto that one before it is valid.
select distinct cause, series, beginning() as day
from history.touches
anti join benchmarks on touches.series = benchmarks.share_class and touches.day > benchmarks.valid_from
where feed = 'benchmarks'
