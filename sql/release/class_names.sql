-- One row per class, with its name.
select share_class, name
from classes
