-- kind: view
-- grain: share_class, date, absorbed_class
-- needs: fund_events where exchange_ratio is not null
-- One row per merger with an exchange ratio whose classes both have a NAV of its day, in one currency: their ratio.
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
    events.share_class, events.date, absorbed_class, exchange_ratio, track_record, events.delivery_id, events.line,
    absorbed.price / absorbing.price as by_prices,
    greatest(absorbed.delivery_id, absorbing.delivery_id) as price_delivery
from events
inner join navs as absorbing using (share_class, date)
inner join navs as absorbed on events.absorbed_class = absorbed.share_class and events.date = absorbed.date
where absorbed.currency = absorbing.currency
