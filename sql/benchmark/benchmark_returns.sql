-- kind: stored
-- step: benchmark
-- inside_months: yes
-- needs: benchmarks
-- grain: share_class, standards, currency, as_of, span
-- One row per series, day and span that the benchmark covers: its return over the fund's own dates, in percent.
with grown as (
    select
        periods.* exclude (growth, withheld),
        coalesce(
            ends.withheld,
            starts.withheld,
            case when starts.last_break is distinct from ends.last_break then ends.break_reason end
        ) as reason,
        case when reason is null then ends.value / starts.value end as growth
    from periods
    inner join benchmark_values as starts on periods.start_point = starts.point
    inner join benchmark_values as ends on periods.end_point = ends.point
)

select
    series.share_class, series.standards, series.currency, series.converted_from, grown.as_of, grown.role, grown.span,
    grown.start_date, grown.end_date,
    100 * (growth - 1) as cumulative,
    case when months >= 12 then 100 * annualised_by_root(growth, months) end as pa_by_root,
    case
        when (months > 12 or span = 'SI') and end_date - start_date >= 365
            then 100 * annualised_by_days(growth, end_date - start_date)
    end as pa_by_days,
    grown.reason
from grown
inner join series using (series)
