-- kind: intermediate
-- grain: share_class, month
-- One row per month end: the volatility of its last week or month, or why it has none.
select
    spans.* exclude (withheld), lasts.end_date, points.deviation, points.per_year,
    coalesce(spans.withheld, case when reason_code(risk.withheld) = 'sparse_prices' then risk.withheld end) as reason,
    case when reason is null then points.volatility end as volatility,
    case when is_chained and reason is null then 'chained onto the benchmark before ' || spans.first_date end as note
from priips_spans as spans
inner join priips_steps as lasts on spans.path = lasts.path and spans.last_step = lasts.position
left join priips_srri_points as points on spans.class_number = points.class_number and spans.last_step = points.position
inner join (select share_class, month, withheld from priips_market_risk) as risk
    on spans.share_class = risk.share_class and spans.month = risk.month
where spans.purpose = 'srri'
