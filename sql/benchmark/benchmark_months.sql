-- kind: intermediate
-- grain: slot
-- One row per series and month end with a benchmark: the benchmark's growth beside the fund's, or its `gap`.
with neighbours as (
    select
        months.slot, months.series, months.phase, months.position, months.price_date,
        months.growth as fund_growth,
        benchmark.*,
        lag(months.position) over by_month = months.position - series.step as follows,
        lag(benchmark.value) over by_month as previous_value,
        lag(benchmark.withheld) over by_month as previous_withheld,
        lag(benchmark.last_break) over by_month as previous_break
    from monthly_returns as months
    inner join series using (series)
    inner join benchmark_values as benchmark using (point)
    where list_contains(series.families, 'relative')
    window by_month as (partition by months.series, months.phase order by months.position)
)

select
    slot, series, phase, position, price_date, value, withheld,
    case
        when not follows then because('not_monthly')
        else coalesce(
            withheld,
            previous_withheld,
            case when previous_break is distinct from last_break then break_reason end,
            case
                when value / previous_value not between 1e-4 and 1e4
                    then because('absurd_benchmark_move', { 'day': price_date })
            end
        )
    end as gap,
    case when gap is null then value / previous_value end as growth,
    fund_growth
from neighbours
