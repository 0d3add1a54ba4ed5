-- kind: view
-- needs: history.fund_events
-- adds_to: series_uses
-- grain: share_class, series
-- One row per class and class that was ever said to absorb it. That event ends its category's wait for it.
select distinct absorbed_class as share_class, 'fund_events for peers' as input, share_class as series, true as is_own
from history.fund_events
where type = 'merger'
