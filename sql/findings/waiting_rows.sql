-- kind: view
-- grain: feed, share_class
-- One row per feed and class that has rows in it, but is not in share_classes.
with delivered as (
    select 'nav' as feed, share_class, delivery_id, line from nav
    union all
    select 'corporate_actions', share_class, delivery_id, line from corporate_actions
    union all
    select 'benchmarks', share_class, delivery_id, line from benchmarks
    union all
    select 'fund_events', share_class, delivery_id, line from fund_events
    union all
    select 'costs', share_class, delivery_id, line from costs
    union all
    select 'cash_flows', share_class, delivery_id, line from cash_flows
    union all
    select 'holdings', share_class, delivery_id, line from holdings
    union all
    select 'property_accounts', share_class, delivery_id, line from property_accounts
    union all
    select 'supplied_figures', share_class, delivery_id, line from supplied_figures
)

select
    'warning' as severity,
    feed,
    'unknown_class' as cause,
    share_class,
    min(delivery_id) as delivery_id,
    arg_min(line, (delivered.delivery_id, line)) as line,
    format(
        '{} is not in share_classes, so its {} until it is. Add the class, or correct the identifier.',
        share_class, case when count(*) = 1 then 'row waits' else format('{:,} rows wait', count(*)) end
    ) as message
from delivered
anti join share_classes using (share_class)
group by feed, share_class
