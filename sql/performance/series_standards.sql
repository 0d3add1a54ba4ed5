-- kind: intermediate
-- grain: series, standard
-- One row per series and standard that it serves, with that standard's conventions.
select series.series, standards.*
from series
inner join standards on serves(series.standards, standards.definition)
