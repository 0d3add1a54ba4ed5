-- kind: intermediate
-- grain: series, span, as_of
-- One row per series and period: the `factor` that turns its net growth into the gross one, or the reason for none.
-- A closing price stands for its month's end. Part of a month has its days' share of that month's factor, compounded.
with closings as (
    select series, price_date, day from points
    where role = 'month_end'
),

charged as (
    select
        periods.series, series.share_class, periods.span, periods.as_of,
        coalesce(starts.day, periods.start_date) as after_day,
        coalesce(ends.day, periods.end_date) as until_day
    from periods
    inner join series using (series)
    left join closings as starts on periods.series = starts.series and periods.start_date = starts.price_date
    left join closings as ends on periods.series = ends.series and periods.end_date = ends.price_date
),

months as (
    select *, cast(unnest(range(month_number(after_day + 1), month_number(until_day) + 1)) as integer) as month
    from charged
)

select
    series, span, as_of,
    product(
        case
            when month_costs.reason is null
                then pow(factor, (least(until_day, closes) - greatest(after_day, opens)) / (closes - opens))
        end
    ) as factor,
    arg_min(
        case when opens is null then because('no_costs', { 'month': month_end(month) }) else month_costs.reason end,
        month
    ) as reason
from months
left join month_costs using (share_class, month)
group by series, span, as_of
