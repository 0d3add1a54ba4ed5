-- kind: view
-- grain: isin
-- One row per name by which a feed may mean a class: its identifier, or an ISIN that only this class has.
select distinct share_class as isin, share_class
from share_classes
union all
select isin, min(share_class) as share_class
from share_classes
where isin is not null and isin not in (select named.share_class from share_classes as named)
group by isin
having count(distinct share_class) = 1
