-- Records what master data changes beyond its own rows: the categories that classes have left, and the classes whose
-- unlabelled prices a revoked delivery had given a currency.
insert into history.touches
select $revision, 'categories', former.category, beginning(), false
from history.share_classes as former
anti join share_classes as latest on former.share_class = latest.share_class and former.category = latest.category
where former.replaced_in = $revision and former.category is not null
union
select $revision, 'share_classes', share_class, beginning(), false
from history.share_classes as former
inner join history.revocations using (delivery_id)
anti join share_classes as latest using (share_class, currency)
where revocations.written_in = $revision
