-- kind: stored
-- step: prices
-- grain: share_class, price_date
-- One row per class and price that leaves a sister's. Those before the scope's `sisters_from` stay as they are stored.
-- A sister's change can alter any of them, so they are not confined to the months of the class's own changes.
select * from new_sister_moves
union all by name
select kept.* exclude (written_in, replaced_in)
from prepared.sister_moves as kept
inner join scope using (share_class)
semi join sister_classes using (share_class)
where kept.price_date < scope.sisters_from
