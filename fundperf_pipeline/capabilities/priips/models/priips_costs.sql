-- kind: intermediate
-- grain: share_class, month, months
-- One row per month end and holding period: the costs over time (Annex VI points 61 to 72). The class grows as in the
-- moderate scenario, and not at all within a year (71). The running costs are added to the cost-free return (72(b)).
-- Below a year, the impact is the total over the amount invested (76a).
with running as (
    select
        class_number, month,
        sum(yearly order by type) as running,
        min(start_date) as start_date,
        arg_min(withheld, type) as reason,
        string_agg(note, '; ' order by type) as note
    from priips_cost_ratios
    group by class_number, month
)

select
    terms.class_number, share_class, terms.as_of, month, terms.currency, moderate.months, moderate.period,
    terms.example_amount, terms.entry_share, running.running, running.start_date, running.note,
    terms.price_date as end_date,
    coalesce(terms.withheld, terms.lacks_amount) as unpriced,
    coalesce(unpriced, running.reason, case when moderate.months > 12 then moderate.unranked end) as reason,
    terms.exit_load_pct / 100 as exit_share,
    moderate.months / 12 as years,
    if(years > 1, moderate.window_growth, 1) as growth,
    example_amount * (
        entry_share + (1 - entry_share) * growth * (pow(1 + running.running, years) - 1 + exit_share)
    ) as total,
    100 * case
        when years < 1 then total / example_amount
        else
            pow(growth, 1 / years) + running.running - pow((1 - entry_share) * growth * (1 - exit_share), 1 / years)
    end as impact
from priips_scenarios as moderate
inner join priips_months as terms using (share_class, month)
inner join running using (class_number, month)
where moderate.scenario = 'moderate'
