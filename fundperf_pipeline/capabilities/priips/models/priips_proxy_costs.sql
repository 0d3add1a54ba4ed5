-- kind: intermediate
-- grain: class_number, month
-- One row per month end whose scenarios are chained onto the benchmark: the yearly costs that are taken off it (Annex
-- IV point 12). They are all that the latest fully booked year had, over its mean net assets, else the management fee.
with booked as (
    select
        class_number, cost_years.first_month, cost_years.last_month,
        ((operating_costs + coalesce(transaction_costs, 0)) * 12 / length + fee) / mean_net_assets as ratio
    from cost_years
    inner join cost_coverage as coverage using (share_class, last_month)
    inner join priips_ranges as ranges using (share_class)
    where
        coverage.type = 'operating' and coverage.reason is null and cost_years.reason is null
        and cost_years.end_date >= ranges.first_date
)

select
    spans.class_number, spans.month,
    booked.first_month as first_cost_month,
    booked.last_month as last_cost_month,
    coalesce(booked.ratio, spans.management_fee_pct / 100) as yearly_costs
from priips_spans as spans
asof left join booked on spans.class_number = booked.class_number and spans.month >= booked.last_month
where spans.purpose = 'scenarios' and spans.is_chained
