-- kind: intermediate
-- grain: share_class, month
-- One row per reference point: the volatility of its simple weekly or monthly returns (CESR box 1), and its class (2).
with deviations as (
    select
        class_number, grid, position, end_date,
        stddev_samp(case when gap is null then growth - 1 end)
            over (partition by class_number order by position rows 259 preceding) as deviation
    from priips_steps
    where grid = 'week'
    union all
    select
        class_number, grid, position, end_date,
        stddev_samp(case when gap is null then growth - 1 end)
            over (partition by class_number order by position rows 59 preceding)
    from priips_steps
    semi join priips_ranges on priips_steps.class_number = priips_ranges.class_number and not has_weeks
)

select
    spans.* exclude (withheld), deviations.end_date, deviations.deviation,
    case spans.grid when 'week' then 52 else 12 end as per_year,
    coalesce(spans.withheld, case when reason_code(risk.withheld) = 'sparse_prices' then risk.withheld end) as reason,
    case when reason is null then 100 * deviation * sqrt(per_year) end as volatility,
    case
        when volatility is not null
            then 1 + len(list_filter([0.5, 2, 5, 10, 15, 25], lambda bound: volatility >= bound))
    end as volatility_class,
    case when is_chained and reason is null then 'chained onto the benchmark before ' || spans.first_date end as note
from priips_spans as spans
inner join deviations
    on spans.class_number = deviations.class_number and spans.grid = deviations.grid and last_step = deviations.position
inner join (select share_class, month, withheld from priips_market_risk) as risk using (share_class, month)
where spans.purpose = 'srri'
