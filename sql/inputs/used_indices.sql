-- kind: view
-- grain: share_class, index, named_in
-- One row per class, index that its figures read, and feed that names it. No level after `used_until` is read.
select share_class, index, 'benchmarks' as named_in, last_day(max(valid_until)) as used_until
from benchmark_legs
group by share_class, index
union all
select distinct share_class, index, 'fund_events' as named_in, forever() as used_until
from fund_events
where type = 'indicative_history'
{{ additions }}
