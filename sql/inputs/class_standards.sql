-- kind: view
-- grain: share_class, standard
-- One row per class and standard that it has, with the kind of price that its figures rest on (SFAMA margin no. 24).
select
    listed.share_class, standards.*,
    case when price = 'listed' then listed.basis when price = 'own' and needs_both then 'own' else 'nav' end as basis
from (select share_class, basis, unnest(standards) as standard from classes) as listed
inner join standards using (standard)
left join own_records using (share_class)
