-- One row per standard and span that is annualised: whether by the n-th root, or else by 365 / days.
select distinct standard, span, annualised = 'by_root' as by_root
from standard_periods
where annualised is not null
