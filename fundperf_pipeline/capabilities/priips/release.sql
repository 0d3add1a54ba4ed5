-- name: scenario_history
-- One row per released class, month end so far and holding period (Article 8(3)). An amount is rounded to the nearest
-- 10 (Annex IV point 42), and a yearly return to the published decimals. Only a final figure has its value.
with shown as (
    select
        share_class, as_of, currency, period, metric, reason, note,
        case unit when 'amount' then 0.1 else cast(pow(10, $decimals) as integer) end as scale,
        if(caution is null, cast(round(cast(value as decimal(24, 10)) * scale) as double) / scale, null) as value
    from figures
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
order by
    share_class asc, as_of desc,
    cast(period[:-2] as integer) * case period[-1] when 'Y' then 365 when 'M' then 30 else 1 end asc;

-- name: past_performance
-- One row per class of the batch and calendar year of its chart, in percent to one decimal (Annex VIII points 2 to 14):
-- ten years, or five where it has fewer than five. The benchmark's bar is left out where the prospectus disowns it,
-- or its data is suspect.
with decembers as (
    select
        series.share_class, year(points.day) as year, points.value, points.doubt, points.reason,
        benchmark.value as level,
        benchmark.last_break
    from points
    inner join series using (series)
    left join benchmark_values as benchmark using (point)
    semi join priips_ranges on series.share_class = priips_ranges.share_class and series.basis = priips_ranges.basis
    where
        series.converted_from is null and $as_of between life_from and life_until
        and points.role = 'month_end' and month(points.day) = 12 and points.day <= $as_of
),

disowned as (
    select share_class from benchmark_legs
    where $as_of between valid_from and valid_until and not in_prospectus
),

suspected as (
    select distinct uses.share_class, doubts.first_day, doubts.last_day
    from doubts
    inner join series_uses as uses on doubts.feed = uses.feed and coalesce(doubts.series = uses.series, true)
    where uses.input in ('benchmarks', 'index_levels for benchmarks', 'fx for indices', 'rates for benchmarks')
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
                and not exists (
                    select 1 from suspected
                    where
                        suspected.share_class = ends.share_class and suspected.first_day <= make_date(ends.year, 12, 31)
                        and suspected.last_day >= make_date(starts.year, 12, 1)
                )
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

-- name: costs
-- One row per released class and holding period: its costs over time, and for the shortest their composition. Amounts
-- are whole, and the impact has one decimal (Annex VI point 78).
with shown as (
    select
        share_class, currency, period, metric, reason, note,
        case unit when 'amount' then 1 else 10 end as scale,
        if(caution is null, cast(round(cast(value as decimal(24, 10)) * scale) as double) / scale, null) as value
    from figures
    where standard = 'priips' and starts_with(metric, 'cost_') and as_of = $as_of and share_class in $classes
)

select
    share_class, currency, period,
    cast(max(value) filter (where metric = 'cost_total') as bigint) as total,
    max(value) filter (where metric = 'cost_impact') as impact,
    cast(max(value) filter (where metric = 'cost_entry') as bigint) as entry,
    cast(max(value) filter (where metric = 'cost_exit') as bigint) as exit,
    cast(max(value) filter (where metric = 'cost_ongoing') as bigint) as ongoing,
    cast(max(value) filter (where metric = 'cost_transaction') as bigint) as transaction,
    cast(max(value) filter (where metric = 'cost_performance') as bigint) as performance,
    max(note) filter (where metric = 'cost_total') as note,
    max(reason) filter (where metric = 'cost_total') as reason
from shown
group by share_class, currency, period
having bool_or(metric = 'cost_total')
order by share_class, cast(period[:-2] as integer) * case period[-1] when 'Y' then 365 when 'M' then 30 else 1 end;

-- name: products
-- One row per class of the batch that has PRIIPs figures, with all that its page and the templates say of it.
-- `returns` leave out the front load, which the fund does not keep. `charged` are the costs of the latest twelve booked
-- months, of each kind that is booked for just those months.
with scenarios as (
    select
        class_number,
        map(
            list(scenario || case months when holding_months then ' whole' when 12 then ' year' else ' half' end),
            list(annualised_by_root(outcome * (1 - exit_load_pct / 100), greatest(months, 12)))
        ) as returns,
        list({ 'scenario': scenario, 'start': start_date, 'end': end_date }) filter (where months = holding_months)
            as windows,
        bool_or(note is not null) as is_chained,
        min(reason) as reason
    from priips_scenarios
    inner join priips_months using (share_class, month)
    where is_wanted
    group by class_number
),

ratios as (
    select
        class_number,
        map(list(type), list(yearly)) as ratios,
        map(list(type), list(case when yearly is not null then cast(round(12 * years) as integer) end)) as cost_months,
        max(target_pct) filter (where yearly is not null) as target_pct,
        arg_min(withheld, type) as reason
    from priips_cost_ratios
    group by class_number
),

latest_years as (
    select * from priips_cost_years
    where years_back = 0 and reason is null
),

charged as (
    select
        class_number, operating.start_date + 1 as charged_from, operating.end_date as charged_until,
        map(
            list(own.type),
            list(own.amount / own.mean_net_assets * if(own.type = 'performance_fee', 1, 12 / own.length))
        ) as charged
    from latest_years as own
    inner join latest_years as operating using (class_number, last_month, first_month)
    where operating.type = 'operating'
    group by all
),

changes as (
    select class_number, max(date) as changed_on
    from fund_events
    inner join priips_months using (share_class)
    where
        as_of = $as_of and date between first_date + 1 and $as_of
        and (type = 'repositioning' or type = 'merger' and policy_unchanged is not true)
    group by class_number
),

-- The indices that a short history is chained onto.
proxies as (
    select class_number, string_agg(distinct index, ', ' order by index) as proxy
    from priips_legs
    inner join priips_months using (class_number)
    where as_of = $as_of and stands_from <= first_date
    group by class_number
),

indicators as (
    select share_class, cast(value as integer) as sri from priips_figures
    where metric = 'sri'
)

select
    risk.share_class, risk.currency, risk.period, risk.holding_months, risk.example_amount, risk.entry_share,
    risk.exit_load_pct / 100 as exit_share,
    risk.management_fee_pct, risk.credit_risk_class, risk.vev, risk.observations, risk.years, risk.mean, risk.sigma,
    risk.skew, risk.excess_kurtosis, risk.is_chained as has_chained_risk,
    least(risk.first_date, risk.inception) as since,
    stress.stressed_volatility, indicators.sri, classes.held as market_risk_class,
    terms.name, terms.isin, terms.high_water_mark,
    case when terms.closed then terms.termination_date end as maturity_date,
    scenarios.* exclude (class_number, reason), ratios.* exclude (class_number, reason),
    charged.* exclude (class_number), changes.changed_on, proxies.proxy,
    descriptions.* exclude (share_class, delivery_id, line, valid_from, valid_until),
    sentence(coalesce(risk.withheld, scenarios.reason)) as reason,
    sentence(ratios.reason) as cost_reason
from priips_market_risk as risk
inner join priips_stress as stress using (class_number, month, months)
inner join scenarios using (class_number)
inner join ratios using (class_number)
left join charged using (class_number)
left join changes using (class_number)
left join proxies using (class_number)
left join priips_classes as classes
    on risk.class_number = classes.class_number and risk.month = classes.month and classes.indicator = 'sri'
inner join indicators on risk.share_class = indicators.share_class
inner join class_terms as terms
    on risk.share_class = terms.share_class and $as_of between terms.valid_from and terms.valid_until
inner join priips_descriptions as descriptions
    on
        risk.share_class = descriptions.share_class
        and $as_of between descriptions.valid_from and descriptions.valid_until
order by risk.share_class;
