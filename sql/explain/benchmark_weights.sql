-- One row per class of the batch, benchmark and index: its weight as delivered.
select benchmarks.*
from benchmarks
semi join scope using (share_class)
order by valid_from, index
