-- Records the costs that were read as a year's, where this revision changed the booking that could put that in doubt.
insert into history.touches
select $revision, 'costs', bookings.share_class, min(bookings.date), false
from history.touches
inner join cost_bookings as bookings
    on
        touches.series = bookings.share_class
        and month_number(touches.day) between bookings.month + 1 and least(bookings.next_month, bookings.month + 11)
where touches.cause = $revision and touches.feed = 'costs' and bookings.is_taken_for_year
group by bookings.share_class
