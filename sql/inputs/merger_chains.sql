-- kind: view
-- grain: share_class, absorbed_class
-- One row per class and class that it has absorbed, itself or through others.
with recursive chains as (
    select share_class, absorbed_class
    from fund_events
    where type = 'merger'
    union
    select chains.share_class, fund_events.absorbed_class
    from chains
    inner join fund_events on chains.absorbed_class = fund_events.share_class
    where fund_events.type = 'merger'
)

select share_class, absorbed_class
from chains
