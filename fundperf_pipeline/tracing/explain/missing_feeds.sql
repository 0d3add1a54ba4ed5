-- name: feed_days
-- One row per class of the batch and optional feed that has rows for it: their first and last day.
with sent as (
    select 'costs' as feed, share_class, date from costs
    union all
    select 'property_accounts', share_class, date from property_accounts
    union all
    select 'holdings', share_class, date from holdings
    union all
    select type, share_class, date from fund_events
)

select share_class, feed, min(date) as first_day, max(date) as last_day
from sent
semi join scope using (share_class)
group by all;
