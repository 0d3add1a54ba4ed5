-- kind: intermediate
-- grain: share_class, label, from_day, from_delivery
-- One row per class and kind of amount that counts for it, as for its prices. `to_class_currency` turns a
-- price into today's currency, and `link_rate` a total, which is never in pence. Absorbed accounts are not carried on.
select *, to_class_units * units as to_class_currency
from price_terms
semi join scope using (share_class)
where source_class = share_class
