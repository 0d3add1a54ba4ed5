-- One row per window and kind of running cost: the `reason` if its bookings do not cover exactly the window's months.
with booked as (
    select
        windows.share_class,
        windows.last_month,
        kinds.type,
        windows.last_month - windows.first_month + 1 as needed,
        bookings.month,
        -- A first financial year is as short as the class is young.
        case
            when bookings.stated_months is null and opens_with_launch
                then least(bookings.months, bookings.month - opening_month + 1)
            else bookings.months
        end as months,
        bookings.month + bookings.months as next_due,
        bookings.is_overlapping,
        case when bookings.is_doubted and bookings.month > coalesce(opening_month, 0) then bookings.date end as doubted,
        windows.first_month,
        windows.start_date,
        windows.end_date
    from cost_windows as windows
    cross join (values ('operating'), ('transaction')) as kinds (type)
    left join cost_bookings as bookings
        on
            windows.share_class = bookings.share_class and kinds.type = bookings.type
            and bookings.month between windows.first_month and windows.last_month
)

select
    share_class,
    last_month,
    type,
    case
        when bool_or(is_overlapping)
            then format('The {} costs to {} charge some months twice.', type, end_date)
        when count(doubted) > 0
            then format('The {} costs of {} may not be those of one year. Give their months.', type, min(doubted))
        when max(month) < last_month and last_month < max(next_due)
            then format('The {} costs of the latest months are not yet due to be booked.', type)
        when count(month) = 0 or sum(months) != needed or min(month - months + 1) != first_month
            then format('The {} costs do not cover exactly the time from {} to {}.', type, start_date + 1, end_date)
    end as reason
from booked
group by share_class, last_month, type, needed, first_month, start_date, end_date
