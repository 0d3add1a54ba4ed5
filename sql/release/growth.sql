-- One row per class of the batch: its closing prices of up to 20 years, from 100, back to the latest doubt. The
-- benchmark joins at the class's level on the first day from which its own chain is whole.
with closes as (
    select
        series.share_class,
        points.price_date,
        points.value,
        benchmark.value as benchmark,
        concat(points.doubt, points.fx_doubt) as doubts,
        first(concat(points.doubt, points.fx_doubt)) over newest_first as latest_doubts,
        benchmark.last_break,
        first(benchmark.last_break) over newest_first as latest_break
    from points
    inner join series using (series)
    left join benchmark_values as benchmark using (point)
    where
        series.subject = 'fund' and series.converted_from is null and points.value is not null
        and series.basis = case when list_contains($listed, series.share_class) then 'market' else 'nav' end
        and points.role in ('first', 'month_end')
        and points.day between last_day($as_of - interval 20 year) and $as_of
    window newest_first as (partition by series order by points.price_date desc)
),

comparable as (
    select
        share_class,
        price_date,
        max(value) as fund,
        max(benchmark) filter (where last_break = latest_break or latest_break is null) as benchmark
    from closes
    where doubts = latest_doubts
    group by all
),

indexed as (
    select
        share_class,
        price_date,
        100 * fund / first(fund) over oldest_first as fund_level,
        100 * benchmark * first(fund / benchmark ignore nulls) over oldest_first / first(fund) over oldest_first
            as benchmark_level
    from comparable
    window oldest_first as (partition by share_class order by price_date)
)

select
    share_class,
    list(price_date order by price_date) as days,
    list(round(fund_level, 4) order by price_date) as fund,
    list(round(benchmark_level, 4) order by price_date) as benchmark
from indexed
group by share_class
