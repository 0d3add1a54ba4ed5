-- kind: view
-- grain: cause, series
-- One row per pending change and class with costs whose months are read from a booking that has changed.
select touches.cause, touches.series, min(bookings.date) as day
from history.touches
inner join cost_bookings as bookings
    on
        touches.series = bookings.share_class
        and month_number(touches.day) between bookings.month + 1 and least(bookings.next_month, bookings.month + 12)
where touches.feed = 'costs' and bookings.stated_months is null and bookings.months_since is distinct from 1
group by all
