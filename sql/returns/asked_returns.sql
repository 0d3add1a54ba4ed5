-- kind: intermediate
-- grain: series, span, to_day, subject
-- One row per series of a class, asked period and subject: the return of the fund and of its benchmark, in percent, and
-- the excess, in points. From a year on they are annualised by 365/d. A class without a benchmark has only its own.
with asked as (
    select
        series.series, series.share_class, series.basis, series.currency, series.converted_from, asked_periods.*,
        periods.start_point, periods.end_point, periods.start_date, periods.end_date,
        case
            when periods.series is null then because('no_new_price', { 'first_day': from_day + 1, 'day': to_day })
            else periods.withheld
        end as withheld,
        asked_costs.reason as costs_reason,
        periods.growth * coalesce(asked_costs.factor, 1) as growth,
        benchmark.cumulative as benchmark_return,
        case
            when benchmark.share_class is not null then benchmark.reason
            when periods.start_date is null or periods.end_date is null then withheld
            else because('before_benchmark')
        end as benchmark_reason,
        series.share_class in (select benchmarks.share_class from benchmarks) as has_benchmark
    from series
    inner join asked_periods on to_day between series.life_from and series.life_until
    left join periods
        on series.series = periods.series and asked_periods.span = periods.span and to_day = periods.as_of
    left join asked_costs
        on series.series = asked_costs.series and asked_periods.span = asked_costs.span and to_day = asked_costs.as_of
    left join benchmark_returns as benchmark
        on
            series.share_class = benchmark.share_class and series.standards = benchmark.standards
            and series.currency = benchmark.currency and asked_periods.span = benchmark.span
            and to_day = benchmark.as_of
    -- From a Friday on, the weekend that ends a month is no period of its own.
    where series.subject = 'fund' and not (is_part and periods.series is null)
),

measured as (
    select
        *,
        coalesce(withheld, costs_reason) as fund_reason,
        case when end_date - start_date >= 365 then end_date - start_date end as days,
        100 * (growth - 1) as fund_return,
        100 * annualised_by_days(growth, days) as fund_pa,
        100 * annualised_by_days(1 + benchmark_return / 100, days) as benchmark_pa
    from asked
)

select
    series, share_class, basis, currency, converted_from, span, from_day, to_day, is_part,
    start_point, end_point, start_date, end_date, subjects.subject,
    case subjects.subject
        when 'fund' then fund_reason when 'benchmark' then benchmark_reason
        else coalesce(fund_reason, benchmark_reason)
    end as reason,
    case
        when reason is not null then null
        when subjects.subject = 'fund' then fund_return
        when subjects.subject = 'benchmark' then benchmark_return
        else fund_return - benchmark_return
    end as cumulative,
    case
        when reason is not null then null
        when subjects.subject = 'fund' then fund_pa
        when subjects.subject = 'benchmark' then benchmark_pa
        else fund_pa - benchmark_pa
    end as return_pa
from measured
cross join (values ('fund'), ('benchmark'), ('excess')) as subjects (subject)
where has_benchmark or subjects.subject = 'fund'
