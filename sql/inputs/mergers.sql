-- kind: view
-- needs: fund_events
-- grain: share_class, date, absorbed_class
-- One row per merger, and what it does to the absorbing class's track record (SFAMA margin nos. 59-61).
-- `links` carries on the absorbed class's history; `restarts` carries on none; `fault` says why a link is refused.
-- Like any event, a merger after the class's last price waits. It does nothing to a class that has only its own record.
with last_prices as (
    select nav.share_class, max(nav.date) as last_date
    from nav
    semi join fund_events on nav.share_class = fund_events.share_class and fund_events.type = 'merger'
    group by nav.share_class
)

select
    events.share_class, events.date, events.absorbed_class, events.exchange_ratio, events.note, events.delivery_id,
    events.line,
    case
        when looped.share_class is not null
            then format(
                'it makes a loop, as {} has in turn absorbed {}, itself or through others. Withdraw the wrong event',
                events.absorbed_class, events.share_class
            )
        when coalesce(events.track_record, 'absorbing') = 'absorbing' or not needs_both then null
        when events.policy_unchanged is not true
            then 'a history goes on only where policy and costs stay unchanged (SFAMA 59)'
        when absorbed.share_class is null then format('{} is not in share_classes. Add it', events.absorbed_class)
        when events.absorbed_was_larger is not true
            then 'the absorbed history goes on only where that fund was larger (SFAMA 60). See absorbed_was_larger'
        when absorbed.currency != classes.currency
            then format('the classes are in different currencies, {} and {}', absorbed.currency, classes.currency)
        when
            count(*) filter (where events.track_record = 'absorbed')
                over (partition by events.share_class, events.date)
            > 1
            then 'only one of the classes absorbed on a day can hand on its history'
    end as fault,
    coalesce(events.date <= last_prices.last_date, false) as has_happened,
    has_happened and needs_both is not false and coalesce(events.track_record = 'absorbed', false) and fault is null
        as links,
    has_happened and needs_both is not false and events.policy_unchanged is not true and looped.share_class is null
        as restarts
from fund_events as events
inner join classes using (share_class)
left join last_prices using (share_class)
left join own_records using (share_class)
left join classes as absorbed on events.absorbed_class = absorbed.share_class
left join merger_chains as looped
    on events.absorbed_class = looped.share_class and events.share_class = looped.absorbed_class
where events.type = 'merger'
