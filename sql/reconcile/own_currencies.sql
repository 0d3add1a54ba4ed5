-- One row per class or index: its own currency. A class goes before an index of the same name.
select share_class, currency, true as is_class from classes
union all
select share_class, ranges.currency, false
from prepared.track_ranges as ranges
anti join classes using (share_class)
where ranges.basis = 'index'
