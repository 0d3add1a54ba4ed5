-- kind: view
-- grain: delivery_id, line
-- needs: fund_events where exchange_ratio is not null
-- adds_to: suspects
-- One row per merger whose exchange ratio is more than 0.5 % off its classes' NAVs of that day, in one currency.
with events as (
    select * from fund_events
    where type = 'merger' and exchange_ratio is not null
),

navs as (
    select
        nav.share_class, nav.date, nav.delivery_id,
        main_currency(coalesce(nav.currency, first_class_rows.currency)) as currency,
        nav.nav * in_main_units(coalesce(nav.currency, first_class_rows.currency)) as price
    from nav
    semi join (select date, unnest([share_class, absorbed_class]) as share_class from events) using (share_class, date)
    inner join first_class_rows using (share_class)
)

select
    'fund_events' as feed,
    events.share_class, events.date, events.delivery_id, events.line,
    absorbed.price / absorbing.price as by_prices,
    spelled(exchange_ratio) as value,
    concat(absorbed_class, spelled(by_prices)) as mark,
    abs(exchange_ratio / by_prices - 1) as gravity,
    greatest(events.delivery_id, absorbed.delivery_id, absorbing.delivery_id) as newest_delivery,
    events.date - 1 as last_day,
    -- No figure rests on a ratio that links no history.
    case when track_record = 'absorbed' then [events.share_class] else [] end as series,
    because('exchange_ratio', { 'absorbed_class': absorbed_class, 'ratio': format('{:.6g}', by_prices) }) as message
from events
inner join navs as absorbing using (share_class, date)
inner join navs as absorbed on events.absorbed_class = absorbed.share_class and events.date = absorbed.date
where absorbed.currency = absorbing.currency and gravity > 0.005
