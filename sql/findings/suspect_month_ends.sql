-- kind: view
-- grain: feed, share_class, date
-- needs: prepared.price_findings where cause = 'missed_closing'
-- adds_to: suspects
-- One row per series that lacks the last two due days of one of its latest three months, or the last one while another
-- class of its fund has it, or per class that lacks the last business day of its own calendar, unless it did in that
-- month of an earlier year. Any other gap that a later value follows counts as a holiday.
-- An earlier level or rate stands in from the day after it, and cancels out of a return across the month end.
select distinct on (feed, missed.share_class, date)
    feed, missed.share_class, date, delivery_id, line, message, missed.written_in,
    if(feed = 'nav', date, date + 1) as first_day,
    last_day(date) as last_day,
    last_day(date) + 1 as taken_back_on
from prepared.price_findings as missed
anti join prepared.track_ranges as ranges
    on missed.share_class = ranges.share_class and month_number(ranges.last_date) > month_number(date) + 3
where
    cause = 'missed_closing'
    and (
        weekdays_between(date, cast(message ->> 'due_day' as date)) > 1
        or exists (
            select 1 from classes as own
            anti join prepared.price_findings as earlier
                on
                    own.share_class = earlier.share_class and earlier.cause = 'early_closing'
                    and month(earlier.date) = month(missed.date) and earlier.date < missed.date
            where own.share_class = missed.share_class and missed.feed = 'nav' and own.calendar != ''
        )
        or exists (
            select 1
            from prepared.valuations as closings
            inner join classes as sisters using (share_class)
            inner join classes as own on sisters.fund = own.fund and sisters.calendar = own.calendar
            where
                own.share_class = missed.share_class and closings.role = 'month_end'
                and closings.day = last_day(missed.date) and closings.price_date > missed.date
        )
    )
order by feed, missed.share_class, date, message
