-- kind: intermediate
-- grain: class_number, month, months
-- One row per month end and holding period whose windows kernels.py ranks.
select class_number, month, stress.months, spans.steps, coalesce(yearly_costs, 0) / 12 as monthly_costs
from priips_spans as spans
inner join priips_stress as stress using (class_number, month)
left join priips_costs using (class_number, month)
where spans.purpose = 'scenarios' and spans.withheld is null
