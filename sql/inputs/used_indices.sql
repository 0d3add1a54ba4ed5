-- kind: view
-- grain: share_class, index, named_in
-- One row per class, index that its figures read, and feed that names it.
select distinct share_class, index, 'benchmarks' as named_in
from benchmark_legs
union all
select distinct share_class, index, 'fund_events' as named_in
from fund_events
where type = 'indicative_history'
{{ additions }}
