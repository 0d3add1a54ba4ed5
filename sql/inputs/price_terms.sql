-- kind: view
-- grain: share_class, source_class, label, from_day, from_delivery
-- One row per class and kind of price that counts for it: whose, of which days and deliveries, with which currency
-- `label` (empty for none). `to_class_units` turns such an amount into today's currency and unit of the class.
with changes as (
    select * from former_currencies
    where not leads_nowhere
),

eras as (
    select share_class, from_day, until_day, currency, link_rate, true as has_changed from changes
    union all
    select
        share_class,
        coalesce(max(changes.until_day) + 1, beginning()),
        forever(),
        any_value(first_class_rows.currency),
        1,
        count(changes.until_day) > 0
    from first_class_rows
    left join changes using (share_class)
    group by share_class
),

-- A history that was restated in today's currency needs no link.
accepted as (
    select share_class, from_day, until_day, main_currency(currency) as currency, link_rate from eras
    union all
    select share_class, eras.from_day, eras.until_day, classes.currency, 1
    from eras
    inner join classes using (share_class)
    where classes.currency != main_currency(eras.currency)
),

labels as (
    select
        *,
        unnest(units_of(currency)) as label,
        in_main_units(label) as scale,
        0 as from_delivery,
        2147483647 as until_delivery
    from accepted
    union all
    select
        share_class, eras.from_day, eras.until_day,
        main_currency(eras.currency),
        eras.link_rate,
        '',
        in_main_units(case when eras.has_changed then eras.currency else assumed.currency end),
        assumed.from_delivery, assumed.until_delivery
    from eras
    inner join assumed_currencies as assumed using (share_class)
    where eras.has_changed or main_currency(assumed.currency) = main_currency(eras.currency)
),

-- On the day of a merger, the absorbing class's own price counts if it has one.
priced_handovers as (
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
inner join labels on records.source_class = labels.share_class
left join priced_handovers
    on records.successor = priced_handovers.source_class and records.until_day = priced_handovers.day
