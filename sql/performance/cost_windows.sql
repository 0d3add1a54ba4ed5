-- One row per class with costs and month: the twelve months that it closes, or the fewer since the launch.
-- `length` is in months, and counts the part of the launch's month that the class has lived.
with starts as (
    select
        series.share_class,
        series.inception,
        series.first_date,
        month_number(least(series.last_date, series.until_day)) as latest_month,
        min(cost_rows.month) as first_cost_month,
        -- The few days after a launch at the end of a month may be booked with the next.
        case
            when inception is not null
                then least(month_number(inception + 7), greatest(first_cost_month, month_number(inception + 1)))
        end as opening_month,
        any_value(case when classes.pricing = 'quarterly' then 3 else 1 end) as step
    from series
    inner join cost_rows using (share_class)
    inner join classes using (share_class)
    where series.basis = 'nav' and series.converted_from is null
    group by series.share_class, series.inception, series.first_date, latest_month
),

months as (
    select
        *,
        cast(unnest(range(coalesce(opening_month, month_number(first_date) + 11), latest_month + 1)) as integer)
            as last_month
    from starts
)

select
    share_class,
    greatest(last_month - 11, opening_month) as first_month,
    last_month,
    greatest(month_end(last_month - 12), inception) as start_date,
    month_end(last_month) as end_date,
    least(12, last_month - month_number(inception) + 1 - day(inception) / day(last_day(inception))) as length,
    opening_month,
    step
from months
where end_date > start_date
