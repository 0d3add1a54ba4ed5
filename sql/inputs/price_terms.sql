-- kind: view
-- grain: share_class, source_class, label, from_day, from_delivery
-- One row per class and kind of price that counts for it: whose, of which days and deliveries, with which currency
-- `label` (empty for none). `to_class_units` turns such an amount into today's currency and unit of the class.
-- On the day of a merger, the absorbing class's own price counts if it has one.
with priced_handovers as (
    select nav.share_class as source_class, nav.date as day
    from nav
    semi join fund_events as events
        on nav.share_class = events.share_class and nav.date = events.date and events.type = 'merger'
)

select
    records.share_class, records.source_class, labels.label,
    greatest(records.from_day, labels.from_day) as from_day,
    least(
        records.until_day - cast(priced_handovers.day is not null as integer),
        labels.until_day, classes.termination_date
    ) as until_day,
    -- What goes ex on the day of a merger belongs to the absorbed class.
    greatest(records.from_day + 1, labels.from_day) as events_from_day,
    least(records.until_day, labels.until_day) as events_until_day,
    labels.from_delivery, labels.until_delivery,
    labels.currency as price_currency,
    labels.link_rate, records.units,
    labels.scale * labels.link_rate / records.units as to_class_units
from track_records as records
inner join classes using (share_class)
inner join price_labels as labels on records.source_class = labels.share_class
left join priced_handovers
    on records.successor = priced_handovers.source_class and records.until_day = priced_handovers.day
