-- kind: view
-- needs: own_records
-- grain: share_class, label, from_day, from_delivery
-- One row per class with the basis `own` and kind of price that counts for that, in the columns of price_terms.
select
    share_class,
    share_class as source_class,
    labels.label, labels.from_day,
    least(labels.until_day, classes.termination_date) as until_day,
    labels.from_day as events_from_day,
    labels.until_day as events_until_day,
    labels.from_delivery, labels.until_delivery,
    labels.currency as price_currency,
    labels.link_rate,
    cast(1 as double) as units,
    labels.scale * labels.link_rate as to_class_units
from price_labels as labels
inner join own_records using (share_class)
inner join classes using (share_class)
where own_records.needs_both
