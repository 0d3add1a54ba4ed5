-- kind: figures
-- step: priips
-- needs: classes where list_contains(standards, 'priips')
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per figure of the PRIIPs regulation, and of CESR's indicator. The table of Annex II point 52 comes to the
-- market risk class, but no lower than 3 for credit risk class 3, 5 for classes 4 and 5, and 6 for class 6.
with held_sri as (
    select class_number, month, held from priips_classes
    where indicator = 'sri'
),

held_srri as (
    select class_number, month, held from priips_classes
    where indicator = 'srri'
),

found as (
    select
        share_class, as_of, currency, period, start_date, end_date,
        coalesce(withheld, case when vev is null then because('not_finite') end) as reason,
        case when is_chained and vev is not null then 'chained onto the benchmark before ' || first_date end as note,
        unnest(['vev', 'market_risk_class', 'sri']) as metric,
        unnest([
            vev,
            market_risk_class,
            case when held is not null then greatest(held, [1, 1, 3, 5, 5, 6][credit_risk_class]) end
        ]) as value
    from priips_market_risk
    left join held_sri using (class_number, month)
    where is_wanted
    union all
    select
        share_class, as_of, currency, period, start_date, end_date, reason, note,
        unnest(['scenario_' || scenario, 'scenario_' || scenario || '_pa']),
        unnest([amount, yearly_return])
    from priips_scenarios
    union all
    select
        share_class, as_of, currency, '5Y', start_date, end_date, reason, note,
        unnest(['srri_volatility', 'srri']),
        unnest([volatility, held])
    from priips_volatilities
    left join held_srri using (class_number, month)
    where is_wanted
    union all
    select share_class, as_of, currency, period, start_date, end_date, reason, note, metric, value
    from priips_cost_figures
)

select *, 'priips' as standard, 'fund' as subject
from found
