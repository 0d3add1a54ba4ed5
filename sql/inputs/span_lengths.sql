-- kind: view
-- grain: span
-- One row per length of period. YTD and SI have none of their own.
select span, cast(months as integer) as months
from (
    values
    ('1M', 1), ('YTD', null), ('1Y', 12), ('3Y', 36), ('5Y', 60), ('10Y', 120),
    ('15Y', 180), ('20Y', 240), ('25Y', 300), ('30Y', 360), ('35Y', 420), ('SI', null)
) as lengths (span, months)
