-- kind: view
-- grain: share_class, from_delivery
-- One row per class and range of deliveries: the currency of their amounts that name none. It is the class's currency
-- when they came in, so that a later change of master data never relabels a stored price.
with declared as (
    select distinct share_class, currency, precedence
    from history.share_classes
    inner join live_deliveries using (delivery_id)
    -- A currency that a correction merely kept leaves with the delivery that gave it.
    where not deleted and is_known(share_classes.written_in) and not coalesce(contains(lacks, ' currency '), false)
    -- A later, dated row cannot change it.
    qualify rank() over (partition by share_class order by valid_from asc nulls first) = 1
),

changes as (
    select share_class, currency, precedence, lag(currency) over in_order as former
    from declared
    window in_order as (partition by share_class order by precedence)
    qualify former is distinct from currency
),

eras as (
    select
        share_class, currency,
        case when former is null then 0 else precedence end as from_place,
        lead(precedence, 1, 2147483647) over (partition by share_class order by precedence) as until_place
    from changes
),

-- A file that is read again has a new number, and keeps its place. So the place jumps there, and after it.
jumps as (
    select delivery_id, precedence as place from live_deliveries
    where precedence != delivery_id
    union all
    select delivery_id + 1, delivery_id + 1 from live_deliveries
    where precedence != delivery_id
),

starts as (
    select share_class, currency, from_place as from_delivery, from_place as place
    from eras
    where from_place not in (select jumps.delivery_id from jumps)
    union all
    select eras.share_class, eras.currency, jumps.delivery_id, jumps.place
    from eras
    inner join jumps on eras.from_place <= jumps.place and eras.until_place > jumps.place
    where eras.from_place > 0 or eras.until_place < 2147483647
    qualify jumps.place = min(jumps.place) over (partition by eras.share_class, jumps.delivery_id)
),

ranges as (
    select share_class, currency, from_delivery
    from starts
    qualify currency is distinct from lag(currency) over (partition by share_class order by from_delivery)
)

select *, lead(from_delivery, 1, 2147483647) over (partition by share_class order by from_delivery) as until_delivery
from ranges
