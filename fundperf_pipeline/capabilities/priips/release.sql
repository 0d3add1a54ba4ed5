-- name: scenario_history
-- One row per released class, month end so far and holding period (Article 8(3)). An amount is rounded to the nearest
-- 10 (Annex IV point 42), and a yearly return to the published decimals.
with shown as (
    select
        share_class, as_of, currency, period, metric, reason, note,
        case unit when 'amount' then 0.1 else cast(pow(10, $decimals) as integer) end as scale,
        cast(round(cast(value as decimal(24, 10)) * scale) as double) / scale as value
    from bare_figures
    where standard = 'priips' and starts_with(metric, 'scenario_') and as_of <= $as_of and share_class in $classes
)

select
    share_class, as_of, currency, period,
    cast(max(value) filter (where metric = 'scenario_stress') as bigint) as stress,
    max(value) filter (where metric = 'scenario_stress_pa') as stress_pa,
    cast(max(value) filter (where metric = 'scenario_unfavourable') as bigint) as unfavourable,
    max(value) filter (where metric = 'scenario_unfavourable_pa') as unfavourable_pa,
    cast(max(value) filter (where metric = 'scenario_moderate') as bigint) as moderate,
    max(value) filter (where metric = 'scenario_moderate_pa') as moderate_pa,
    cast(max(value) filter (where metric = 'scenario_favourable') as bigint) as favourable,
    max(value) filter (where metric = 'scenario_favourable_pa') as favourable_pa,
    max(note) as note,
    max(reason) as reason
from shown
group by share_class, as_of, currency, period
order by share_class asc, as_of desc, cast(period[:-2] as integer) * if(ends_with(period, 'Y'), 12, 1) asc;

-- name: past_performance
-- One row per class of the batch and calendar year of its chart, in percent to one decimal (Annex VIII points 2 to 14):
-- ten years, or five where it has fewer than five. The benchmark's bar is left out where the prospectus disowns it.
with decembers as (
    select
        series.share_class, year(points.day) as year, points.value, points.doubt, points.reason,
        benchmark.value as level,
        benchmark.last_break
    from points
    inner join series using (series)
    left join benchmark_values as benchmark using (point)
    where
        series.basis = 'nav' and series.converted_from is null and $as_of between life_from and life_until
        and points.role = 'month_end' and month(points.day) = 12 and points.day <= $as_of
),

disowned as (
    select share_class from benchmark_legs
    where $as_of between valid_from and valid_until and not in_prospectus
),

years as (
    select
        share_class, ends.year,
        coalesce(ends.reason, starts.reason, spanned(starts.doubt, ends.doubt)) as withheld,
        case when withheld is null then ends.value / starts.value end as fund,
        case
            when
                coalesce(starts.last_break, beginning()) = coalesce(ends.last_break, beginning())
                and share_class not in (select disowned.share_class from disowned)
                then ends.level / starts.level
        end as benchmark
    from decembers as ends
    inner join decembers as starts using (share_class)
    where starts.year = ends.year - 1
)

select
    share_class, currency, year,
    cast(round(cast(100 * (fund - 1) as decimal(24, 10)), 1) as double) as fund,
    cast(round(cast(100 * (benchmark - 1) as decimal(24, 10)), 1) as double) as benchmark,
    sentence(withheld) as reason
from (
    select share_class, currency, year($as_of + 1) - unnest(range(1, 11)) as year from priips_months
    where as_of = $as_of
) as charted
left join years using (share_class, year)
qualify count(years.year) over (partition by share_class) >= 5 or year >= year($as_of + 1) - 5
order by share_class, year;

-- name: ept
-- One row per class of the batch in Category 2: the columns of the European PRIIPs Template 2.1 that prices decide.
-- Its scenarios leave out the front load, which the fund does not keep.
with returns as (
    select
        class_number, scenario,
        round(annualised_by_root(amount * (1 + front_load_pct / 100) / 10000, greatest(months, 12)), 8) as yearly,
        case months when holding_months then 'whole' when 12 then 'year' else 'half' end as horizon
    from priips_scenarios
    inner join priips_months using (share_class, month)
),

scenarios as (
    select class_number, map(list(scenario || ' ' || horizon), list(yearly)) as yearly
    from returns
    group by class_number
),

indicators as (
    select share_class, cast(value as integer) as sri from priips_figures
    where metric = 'sri'
)

select
    'V21' as "00001_EPT_Version",
    'N' as "00006_EPT_Data_Reporting_Narratives",
    'N' as "00007_EPT_Data_Reporting_Costs",
    'N' as "00008_EPT_Data_Reporting_Additional_Requirements_German_MOPs",
    'N' as "00009_EPT_Additional_Information_Structured_Products",
    coalesce(terms.company, nullif($company, '')) as "00010_Portfolio_Manufacturer_Name",
    coalesce(terms.isin, risk.share_class) as "00030_Portfolio_Identifying_Data",
    if(terms.isin is null, 99, 1) as "00040_Type_Of_Identification_Code_For_The_Fund_Share_Or_Portfolio",
    terms.name as "00050_Portfolio_Name",
    risk.currency as "00060_Portfolio_Or_Share_Class_Currency",
    2 as "00080_Portfolio_PRIIPs_Category",
    'N' as "00110_Is_An_Autocallable_Product",
    case risk.pricing when 'daily' then 252 when 'weekly' then 52 else 12 end as "01010_Valuation_Frequency",
    round(risk.vev / 100, 8) as "01020_Portfolio_VEV_Reference",
    indicators.sri as "01090_SRI",
    'N' as "01095_IS_SRI_Adjusted",
    classes.held as "01100_MRM",
    risk.credit_risk_class as "01110_CRM",
    risk.holding_months / 12 as "01120_Recommended_Holding_Period",
    yearly['unfavourable year'] as "02010_Portfolio_Return_Unfavourable_Scenario_1_Year",
    yearly['unfavourable half'] as "02020_Portfolio_Return_Unfavourable_Scenario_Half_RHP",
    yearly['unfavourable whole'] as "02030_Portfolio_Return_Unfavourable_Scenario_RHP_Or_First_Call_Date",
    'N' as "02032_Autocall_Applied_Unfavourable_Scenario",
    yearly['moderate year'] as "02040_Portfolio_Return_Moderate_Scenario_1_Year",
    yearly['moderate half'] as "02050_Portfolio_Return_Moderate_Scenario_Half_RHP",
    yearly['moderate whole'] as "02060_Portfolio_Return_Moderate_Scenario_RHP_Or_First_Call_Date",
    'N' as "02062_Autocall_Applied_Moderate_Scenario",
    yearly['favourable year'] as "02070_Portfolio_Return_Favourable_Scenario_1_Year",
    yearly['favourable half'] as "02080_Portfolio_Return_Favourable_Scenario_Half_RHP",
    yearly['favourable whole'] as "02090_Portfolio_Return_Favourable_Scenario_RHP_Or_First_Call_Date",
    'N' as "02092_Autocall_Applied_Favourable_Scenario",
    yearly['stress year'] as "02100_Portfolio_Return_Stress_Scenario_1_Year",
    yearly['stress half'] as "02110_Portfolio_Return_Stress_Scenario_Half_RHP",
    yearly['stress whole'] as "02120_Portfolio_Return_Stress_Scenario_RHP_Or_First_Call_Date",
    'N' as "02122_Autocall_Applied_Stress_Scenario",
    risk.observations as "02130_Portfolio_Number_Of_Observed_Return_M0",
    round(risk.mean, 8) as "02140_Portfolio_Mean_Observed_Returns_M1",
    round(risk.sigma, 8) as "02150_Portfolio_Observed_Sigma",
    round(risk.skew, 8) as "02160_Portfolio_Observed_Skewness",
    round(risk.excess_kurtosis, 8) as "02170_Portfolio_Observed_Excess_Kurtosis",
    round(stress.stressed_volatility, 8) as "02180_Portfolio_Observed_Stressed_Volatility",
    10000 as "02220_Reference_Invested_Amount"
from priips_market_risk as risk
inner join priips_stress as stress using (class_number, month, months)
inner join priips_classes as classes using (class_number, month)
inner join scenarios using (class_number)
inner join indicators on risk.share_class = indicators.share_class
inner join class_terms as terms on risk.share_class = terms.share_class and $as_of between valid_from and valid_until
where classes.indicator = 'sri'
order by risk.share_class;
