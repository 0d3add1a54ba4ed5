-- kind: view
-- grain: span
-- One row per length of period that a standard has. YTD, FY and SI have no months of their own.
select span, months, bool_or(inside_months) as inside_months
from prescribed
group by span, months
