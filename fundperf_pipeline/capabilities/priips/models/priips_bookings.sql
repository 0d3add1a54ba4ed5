-- kind: intermediate
-- needs: priips_cost_rows
-- grain: class_number, type, month
-- One row per class, kind of cost and month that it was booked in, with the time that it was charged for: from `opens`
-- to the month's end. `opens` counts months as `month` does, and has a fraction for a launch inside a month. The
-- history of costs begins with that of the net assets, so an earlier booking is left out.
with openings as (
    select
        ranges.class_number,
        month_number(inception) + case
            -- The accounts began before the first price, so its month's costs are not those of a part of it.
            when min(cost_rows.month) < month_number(inception) then 1
            else day(inception) / day(last_day(inception))
        end as launch
    from priips_ranges as ranges
    inner join priips_cost_rows as cost_rows using (class_number)
    group by ranges.class_number, ranges.inception
),

valued as (
    select class_number, min(month) as first_valued from priips_net_assets
    where days > 0
    group by class_number
),

booked as (
    select
        class_number, share_class, type, month,
        sum(amount order by date) as amount,
        max(months) as stated_months,
        min({ 'day': date, 'delivery_id': delivery_id, 'line': line }) filter (where amount is null) as unconverted
    from priips_cost_rows
    group by all
),

placed as (
    select
        booked.*, launch, first_valued,
        coalesce(bookings.months, booked.stated_months, 12) as months,
        booked.month + 1 - coalesce(bookings.months, booked.stated_months, 12) as first_month,
        case
            when type = 'performance_fee' then greatest(first_month, launch, least(first_valued, booked.month))
            -- A first financial year is as short as the class is young.
            when booked.stated_months is null or first_month = floor(launch) then greatest(first_month, launch)
            else first_month
        end as opens,
        case
            when unconverted is not null then because('unconverted_costs', unconverted)
            when is_overlapping then because('costs_overlap', { 'type': type, 'day': month_end(booked.month) })
            when is_doubted and booked.month > coalesce(floor(launch + 0.25), 0)
                then because('cost_months_unclear', { 'type': type, 'day': bookings.date })
        end as reason
    from booked
    inner join openings using (class_number)
    left join valued using (class_number)
    left join cost_bookings as bookings using (share_class, type, month)
)

select class_number, type, month, months, opens, amount, reason
from placed
where opens < month + 1 and ceil(opens) >= first_valued and month >= first_valued
