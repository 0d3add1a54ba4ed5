-- kind: view
-- grain: share_class, from_delivery
-- One row per class and range of deliveries: the currency of their amounts that name none. It is the class's currency
-- when they came in, so that a later change of master data never relabels a stored price.
with declared as (
    select distinct share_class, currency, precedence
    from history.share_classes
    inner join live_deliveries using (delivery_id)
    where not deleted and is_known(share_classes.written_in)
    -- A later, dated row cannot change it.
    qualify rank() over (partition by share_class order by valid_from asc nulls first) = 1
),

changes as (
    select share_class, currency, precedence, lag(currency) over in_order as former
    from declared
    window in_order as (partition by share_class order by precedence)
    qualify former is distinct from currency
)

select
    share_class, currency,
    case when former is null then 0 else precedence end as from_delivery,
    lead(precedence, 1, 2147483647) over (partition by share_class order by precedence) as until_delivery
from changes
