-- kind: intermediate
-- grain: share_class, as_of, metric, period
-- One row per figure of the costs over time, and of their composition in a year without growth (Annex VI points 64 to
-- 68). A holding period below a year has that composition too, in which the running costs share their total.
with composed as (
    select distinct on (share_class, month, part_years)
        *,
        if(part_years = 1, '1Y', period) as part_period,
        example_amount * (1 - entry_share) as invested
    from (select *, unnest([least(years, 1), 1]) as part_years from priips_costs)
    order by years
),

found as (
    select
        share_class, as_of, currency, period, start_date, end_date, reason, note,
        unnest(['cost_total', 'cost_impact']) as metric,
        unnest([total, impact]) as value
    from priips_costs
    union all
    select
        share_class, as_of, currency, part_period, null, end_date, unpriced, null,
        unnest(['cost_entry', 'cost_exit']),
        unnest([example_amount * entry_share, invested * exit_share])
    from composed
    union all
    select
        share_class, as_of, currency, part_period, ratios.start_date, end_date,
        coalesce(unpriced, ratios.withheld, case when part_years < 1 then reason end),
        ratios.note,
        'cost_' || case type when 'operating' then 'ongoing' when 'performance_fee' then 'performance' else type end,
        invested * yearly * case
            when part_years = 1 then 1
            else coalesce(ratio(pow(1 + running, part_years) - 1, running), part_years)
        end
    from composed
    inner join priips_cost_ratios as ratios using (class_number, month)
)

select * replace (case when reason is null then value end as value, case when reason is null then note end as note)
from found
