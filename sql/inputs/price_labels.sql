-- kind: view
-- grain: share_class, label, from_day, from_delivery
-- One row per class and currency `label` (empty for none) that its prices of some days and deliveries may have.
-- `scale` turns such a price into the main unit of its `currency`, and `link_rate` that into today's currency.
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
)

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
