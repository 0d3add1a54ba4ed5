-- kind: view
-- needs: holdings
-- adds_to: used_indices
-- grain: share_class, index
-- One row per class and index that stands for a segment of its holdings.
select distinct share_class, index, 'holdings' as named_in
from holdings
where index is not null
