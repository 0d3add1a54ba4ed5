-- kind: intermediate
-- grain: share_class, as_of, metric
-- One row per class, month end and figure from the manager's risk system: the month's latest.
select
    supplied.share_class, months.as_of, months.currency, supplied.metric, supplied.value, supplied.date,
    concat('supplied', ' by ' || supplied.source) as note,
    supplied.delivery_id, supplied.line
from supplied_figures as supplied
inner join portfolio_months as months
    on supplied.share_class = months.share_class and last_day(supplied.date) = months.as_of
qualify row_number() over (partition by supplied.share_class, months.as_of, metric order by supplied.date desc) = 1
