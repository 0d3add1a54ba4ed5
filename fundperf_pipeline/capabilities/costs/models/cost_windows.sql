-- kind: intermediate
-- grain: share_class, last_month
-- One row per class with costs and month: the twelve months that it closes, or the fewer since the launch.
-- `length` is in months, and counts the part of the launch's month that the class has lived.
with restarted as (
    select share_class from track_records
    where is_origin and from_day > beginning()
),

-- A listed class may have a series of NAVs and one of market prices. Its accounts go with the NAVs.
own_series as (
    select *
    from series
    where basis in ('nav', 'market') and converted_from is null
    qualify row_number() over (partition by share_class, life_from order by basis = 'nav' desc) = 1
),

openings as (
    select
        series.share_class,
        -- The accounts began before the first price that counts, so its month's costs are not those of a part of it.
        min(cost_rows.month) < month_number(series.inception) or count(restarted.share_class) > 0 as is_older,
        case when is_older then last_day(series.inception) else series.inception end as opened,
        not is_older as opens_with_launch,
        series.first_date,
        least(month_number(least(series.last_date, series.until_day)), month_number(series.life_until + 1) - 1)
            as latest_month,
        min(cost_rows.month) as first_cost_month,
        -- The few days after a launch at the end of a month may be booked with the next.
        case
            when opened is not null
                then least(month_number(opened + 7), greatest(first_cost_month, month_number(opened + 1)))
        end as opening_month,
        any_value(case when classes.pricing = 'quarterly' then 3 else 1 end) as step
    from own_series as series
    inner join cost_rows using (share_class)
    inner join classes using (share_class)
    left join restarted using (share_class)
    group by series.share_class, series.inception, series.first_date, latest_month
),

months as (
    select
        *,
        cast(unnest(range(coalesce(opening_month, month_number(first_date) + 11), latest_month + 1)) as integer)
            as last_month
    from openings
)

select
    share_class,
    greatest(last_month - 11, opening_month) as first_month,
    last_month,
    greatest(month_end(last_month - 12), opened) as start_date,
    month_end(last_month) as end_date,
    least(12, last_month - month_number(opened) + 1 - day(opened) / day(last_day(opened))) as length,
    opening_month, opens_with_launch, step
from months
where end_date > start_date
