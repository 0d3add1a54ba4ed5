-- name: names
-- One row per class, with all else that people know it by.
select share_class, string_agg(concat_ws(' ', fund, isin, company, umbrella), ' ') as names
from share_classes
group by share_class;
