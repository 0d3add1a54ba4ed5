-- kind: intermediate
-- grain: share_class, last_month, type
-- One row per window and kind of running cost: the `reason` if its bookings do not give the window's costs.
with booked as (
    select
        windows.share_class, windows.last_month, kinds.type,
        windows.last_month - windows.first_month + 1 as needed,
        bookings.month,
        -- A first financial year is as short as the class is young.
        case
            when bookings.stated_months is null and opens_with_launch
                then least(bookings.months, bookings.month - opening_month + 1)
            else bookings.months
        end as months,
        bookings.month + bookings.months as next_due,
        bookings.stated_months is not null or bookings.months = 12 as is_firm,
        bookings.months_since is null as is_first,
        bookings.is_overlapping,
        case when bookings.is_doubted and bookings.month > coalesce(opening_month, 0) then bookings.date end as doubted,
        windows.first_month, windows.start_date, windows.end_date
    from cost_windows as windows
    cross join (values ('operating'), ('transaction')) as kinds (type)
    left join cost_bookings as bookings
        on
            windows.share_class = bookings.share_class and kinds.type = bookings.type
            and bookings.month between windows.first_month and windows.last_month
),

covered as (
    select
        share_class, last_month, type, start_date, end_date,
        bool_or(is_overlapping) as overlaps_itself,
        min(doubted) as first_doubted,
        max(month) < last_month and last_month < max(next_due) as is_undue,
        case
            when sum(months) = max(month) - first_month + 1 and min(month - months + 1) = first_month then max(next_due)
        end as awaited_month,
        count(month) > 0 and sum(months) = needed and min(month - months + 1) = first_month as is_exact,
        -- A fund need not trade every month. But a monthly series that sets in late lacks the months before it.
        type = 'transaction' and count(month) > 0
        and not bool_or(is_firm and month - months + 1 < first_month)
        and not (bool_or(is_first) and count(month) = last_month - min(month) + 1) as may_have_gaps
    from booked
    group by share_class, last_month, type, needed, first_month, start_date, end_date
)

select
    share_class, last_month, type,
    case
        when overlaps_itself then because('costs_overlap', { 'type': type, 'day': end_date })
        when first_doubted is not null then because('cost_months_unclear', { 'type': type, 'day': first_doubted })
        when is_exact then null
        when may_have_gaps and bool_or(type = 'operating' and is_exact) over (partition by share_class, last_month)
            then null
        when is_undue then because('costs_not_due', { 'type': type })
        when awaited_month is not null
            then because('costs_awaited', { 'series': share_class, 'day': month_end(awaited_month) })
        else because('costs_incomplete', { 'type': type, 'first_day': start_date + 1, 'day': end_date })
    end as reason
from covered
