-- kind: intermediate
-- grain: share_class, as_of
-- One row per class and month end for which a standard asks about the portfolio.
select distinct share_class, as_of, currency
from class_months
where converted_from is null and list_has_any(families, ['duration', 'ex_ante'])
