-- kind: intermediate
-- grain: path, month, length
-- One row per month end and holding period whose windows kernels.py ranks. A window has `length` steps.
select
    spans.path, month, spans.steps,
    if(spans.holding_days is null, cast(stress.months as integer), 1) as length,
    coalesce(yearly_costs, 0) * coalesce(spans.holding_days / 365, 1 / 12) as step_costs
from priips_spans as spans
inner join priips_stress as stress using (class_number, month)
left join priips_proxy_costs using (class_number, month)
where spans.purpose = 'scenarios' and spans.withheld is null
