-- kind: intermediate
-- grain: share_class, month, months, scenario
-- One row per month end, holding period and scenario: what the example amount becomes after the loads (Annex IV points
-- 39 and 40), and its yearly return (44), which below a year is not annualised (45). Stress is never better than
-- unfavourable (20).
with horizons as (
    select
        stress.* exclude (growth, path, is_chained, first_step, last_step),
        spans.path,
        spans.withheld as unranked,
        scenario = 'stress' as is_stress,
        stress.growth as stress_growth,
        coalesce(spans.withheld, case when is_stress then stress.withheld end, stress.lacks_amount) as reason,
        spans.is_chained, costs.yearly_costs, scenario, rank
    from priips_stress as stress
    inner join priips_spans as spans using (class_number, month)
    left join priips_proxy_costs as costs using (class_number, month)
    cross join (
        values ('stress', 0), ('unfavourable', 0), ('moderate', 1), ('favourable', 2)
    ) as scenarios (scenario, rank)
    where spans.purpose = 'scenarios'
)

select
    share_class, as_of, horizons.month, currency, horizons.months, period, horizons.scenario, reason, unranked,
    windows.first_step, windows.last_step, windows.length,
    windows.growth as window_growth,
    case when is_stress then horizons.start_date else firsts.start_date end as start_date,
    case when is_stress then horizons.end_date else lasts.end_date end as end_date,
    case
        when reason is null then least(windows.growth, case when is_stress then stress_growth end)
    end as outcome,
    example_amount * outcome * (1 - entry_share) * (1 - exit_load_pct / 100) as amount,
    100 * annualised_by_root(amount / example_amount, greatest(horizons.months, 12)) as yearly_return,
    case
        when is_chained and reason is null
            then
                'chained onto the benchmark before ' || last_day(first_date)
                || coalesce(format(', less costs of {:.2f} % a year', 100 * yearly_costs), '; no costs are known')
    end as note
from horizons
left join priips_windows as windows
    on
        horizons.path = windows.path and horizons.month = windows.month and horizons.rank = windows.rank
        and if(holding_days is null, horizons.months, 1) = windows.length
left join priips_steps as firsts on horizons.path = firsts.path and windows.first_step = firsts.position
left join priips_steps as lasts on horizons.path = lasts.path and windows.last_step = lasts.position
