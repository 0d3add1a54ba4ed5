-- kind: intermediate
-- grain: class_number, grid, position
-- One row per class and month, week or day: its own growth, or the `gap` that withholds it. A week ends on Friday, at
-- the last price on or before it. A step that begins before the class's first price `is_proxy`, and has no growth yet.
-- A holding period of days has a grid of its own, such as `7D`, with one step that ends in each month.
with months as (
    select *, cast(unnest(range(first_month, last_month + 1)) as integer) as position from priips_ranges
),

fridays as (
    select
        class_number, share_class, first_date,
        cast(unnest(range(
            friday_number(month_end(first_point)) - 260, friday_number(month_end(last_month)) + 1
        )) as integer) as position
    from priips_ranges
    where has_weeks
),

doubts as (
    select class_number, date, reason
    from prepared.price_verdicts
    inner join priips_ranges using (share_class, basis)
    where verdict = 'doubt'
),

last_prices as (
    select
        class_number,
        friday_number(date + 6) as position,
        max(date) as price_date,
        arg_max(adjusted, date) as adjusted
    from priips_prices
    group by all
),

priced_fridays as (
    select fridays.*, friday(fridays.position) as day, price_date, adjusted
    from fridays
    asof left join last_prices
        on fridays.class_number = last_prices.class_number and fridays.position >= last_prices.position
),

points as (
    select
        class_number, 'month' as grid, position,
        month_end(position) as day,
        first_date, price_date, adjusted, doubt,
        coalesce(reason, case when price_date is null then because('not_monthly') end) as reason
    from months
    left join prepared.valuations
        on
            months.share_class = valuations.share_class and months.basis = valuations.basis
            and valuations.role = 'month_end' and month_end(months.position) = valuations.day
            and valuations.day >= months.first_date
    union all
    select
        weeks.class_number, 'week', position, day, first_date, price_date, adjusted, doubts.reason,
        case when coalesce(day - price_date > 31, true) then because('no_recent_price', { 'day': day }) end
    from priced_fridays as weeks
    asof left join doubts on weeks.class_number = doubts.class_number and weeks.price_date >= doubts.date
    union all
    -- The sample itself looks for doubts.
    select
        class_number, 'day', day_number(day), day, first_date, if(adjusted is null, null, day), adjusted, null, null
    from priips_sample_days
    inner join priips_ranges using (class_number)
),

held_days as (
    select distinct class_number, holding_days from priips_months
    where is_wanted and holding_days is not null
),

holds as (
    select
        points.* replace (
            holding_days || 'D' as grid, coalesce(price_date, weekday_of(weekday_number(points.day))) as day
        ),
        coalesce(price_date, weekday_of(weekday_number(points.day))) - holding_days as from_day
    from points
    inner join held_days using (class_number)
    where points.grid = 'month'
)

select
    class_number, grid, position, day, price_date,
    lag(day) over in_order as from_day,
    lag(price_date) over in_order as from_price_date,
    from_day < first_date as is_proxy,
    case
        when not is_proxy then coalesce(lag(reason) over in_order, reason, spanned(lag(doubt) over in_order, doubt))
    end as gap,
    case when gap is null then adjusted / lag(adjusted) over in_order end as growth
from points
window in_order as (partition by class_number, grid order by position)
qualify from_day is not null
union all
select
    holds.class_number, grid, position, day, price_date, from_day,
    case when from_day >= first_date then starts.date end,
    from_day < first_date,
    case
        when from_day >= first_date
            then coalesce(
                holds.reason,
                if(from_day - starts.date <= 7, null, because('no_price_in_week', { 'day': from_day })),
                spanned(doubts.reason, holds.doubt)
            )
    end as hold_gap,
    case when hold_gap is null and from_day >= first_date then holds.adjusted / starts.adjusted end
from holds
asof left join (
    select * from priips_prices
    semi join held_days using (class_number)
) as starts on holds.class_number = starts.class_number and holds.from_day >= starts.date
asof left join doubts on holds.class_number = doubts.class_number and starts.date >= doubts.date
