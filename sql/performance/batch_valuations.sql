-- kind: intermediate
-- grain: share_class, basis, role, day
-- One row per stored valuation of the batch's classes and indices. `fundperf returns` puts its own days in their place.
select *
from prepared.valuations
semi join scope using (share_class)
where near_batch(share_class)
