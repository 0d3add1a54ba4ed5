-- One row per class of the batch: its master data, and the line that it came in.
select classes.*
from classes
semi join scope using (share_class)
