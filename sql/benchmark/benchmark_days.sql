-- kind: intermediate
-- grain: series, day
-- One row per series and day on which its benchmark is valued: the class's own price dates (SFAMA margin no. 38), and
-- the day before each change, where the series is chained (40). `level_day` is moved back by the class's lag.
with benchmarked as (
    select distinct series.*, benchmark_legs.valid_from, min(valid_from) over (partition by series) - 1 as base_day
    from series
    inner join benchmark_legs using (share_class)
    where series.subject = 'fund' and near_batch(benchmark_legs.share_class)
),

priced as (
    select
        series,
        price_date as day,
        bool_or(role = 'month_end') as closes,
        bool_or(role in ('month_end', 'first')) as rebalances,
        any_value(valued_in) as valued_in,
        any_value(scale) as scale,
        any_value(own_currency) as own_currency,
        any_value(link_rate) as link_rate
    from points
    where price_date is not null
    group by series, price_date
),

changes as (
    select
        benchmarked.series,
        benchmarked.valid_from - 1 as day,
        priced.valued_in, priced.scale, priced.own_currency, priced.link_rate
    from benchmarked
    asof inner join priced on benchmarked.series = priced.series and benchmarked.valid_from - 1 >= priced.day
    where benchmarked.valid_from <= benchmarked.last_date
),

days as (
    select
        series, day,
        coalesce(priced.closes, false) as closes,
        coalesce(priced.rebalances, false) as rebalances,
        changes.valued_in is not null as is_change,
        coalesce(priced.valued_in, changes.valued_in) as valued_in,
        coalesce(priced.scale, changes.scale) as scale,
        coalesce(priced.own_currency, changes.own_currency) as own_currency,
        coalesce(priced.link_rate, changes.link_rate) as link_rate
    from priced
    full join changes using (series, day)
),

terms as (
    select distinct series, share_class, calendar, benchmark_lag_days, base_day from benchmarked
),

numbered as (
    select *, row_number() over (partition by calendar order by day) as number from lag_business_days
),

lagged as (
    select days.series, days.day, earlier.day as level_day
    from days
    inner join terms on days.series = terms.series and terms.benchmark_lag_days > 0
    asof inner join numbered as next_open on terms.calendar = next_open.calendar and days.day <= next_open.day
    inner join numbered as earlier
        on terms.calendar = earlier.calendar and next_open.number - terms.benchmark_lag_days = earlier.number
)

select days.*, terms.share_class, coalesce(lagged.level_day, days.day) as level_day
from days
inner join terms using (series)
left join lagged using (series, day)
where days.day >= terms.base_day
