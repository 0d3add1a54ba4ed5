-- kind: view
-- needs: fund_events
-- grain: share_class, until_day
-- One row per class and currency that it had before a change (SFAMA margin no. 63), until the day before the change.
-- `link_rate` turns an amount of those days into today's currency. It `leads_nowhere` while the master data still
-- has the old currency.
select
    share_class,
    lag(events.date, 1, beginning()) over earliest_first as from_day,
    events.date - 1 as until_day,
    events.old_currency as currency,
    product(events.rate) over latest_first as link_rate,
    main_currency(first_value(events.old_currency) over latest_first) = classes.currency as leads_nowhere,
    events.delivery_id, events.line
from fund_events as events
inner join classes using (share_class)
where events.type = 'currency_change'
window
    earliest_first as (partition by share_class order by events.date),
    latest_first as (partition by share_class order by events.date desc)
