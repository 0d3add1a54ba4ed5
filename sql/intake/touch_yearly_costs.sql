-- Records the costs whose months are read from the next booking, where this revision changed that one.
insert into history.touches
select $revision, 'costs', bookings.share_class, min(bookings.date), false
from history.touches
inner join cost_bookings as bookings
    on
        touches.series = bookings.share_class
        and month_number(touches.day) between bookings.month + 1 and least(bookings.next_month, bookings.month + 12)
where
    touches.cause = $revision and touches.feed = 'costs'
    and bookings.stated_months is null and bookings.months_since is distinct from 1
group by bookings.share_class
