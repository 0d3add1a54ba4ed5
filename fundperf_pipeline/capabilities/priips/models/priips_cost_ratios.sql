-- kind: intermediate
-- grain: class_number, month, type
-- One row per month end and kind of cost: its `yearly` share of the net assets. Running costs are their sum over the
-- mean net assets of their whole time (Annex VI point 8), scaled to a year. The fee is the mean of its years' ratios
-- (24), and is not scaled up. The target funds' costs are added to the operating costs, by their weights (84).
with summed as (
    select
        class_number, month, type,
        sum(length) / 12 as years,
        min(start_date) as start_date,
        arg_min(reason, years_back) as reason,
        case type
            when 'performance_fee' then sum(amount / mean_net_assets order by years_back) / greatest(years, 1)
            else sum(amount order by years_back) / sum(mean_net_assets * length / 12 order by years_back)
        end as own_ratio
    from priips_cost_years
    group by class_number, month, type
)

select
    spans.class_number, spans.month, spans.type, spans.last_month, summed.years, summed.start_date, summed.own_ratio,
    targets.date as portfolio_date,
    targets.ongoing_pct as target_pct,
    coalesce(spans.reason, summed.reason, targets.reason) as withheld,
    case when withheld is null then own_ratio + coalesce(target_pct, 0) / 100 end as yearly,
    case
        when withheld is null then nullif(concat_ws(
            '; ',
            case
                when round(12 * years) < if(type = 'performance_fee' and own_ratio = 0, 0, most_months) then format(
                    '{} costs of {:.0f} months, not {}', replace(type, '_', ' '), greatest(12 * years, 1), most_months
                )
            end,
            case when target_pct > 0 then format('with target funds'' costs of {:.2f} %', target_pct) end
        ), '')
    end as note
from priips_cost_spans as spans
left join summed using (class_number, month, type)
left join target_costs as targets
    on spans.share_class = targets.share_class and spans.month = targets.month and spans.type = 'operating'
