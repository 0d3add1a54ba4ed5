-- kind: intermediate
-- grain: track, date
-- One row per month of a daily series that goes on without a value for the month's last due day, although it had one
-- in each of the six months before. Without a calendar, a default holiday is due if it had a value the last time.
-- A class's month that is left without a closing price, and a value that was refused, are reported elsewhere.
with months as not materialized (
    select price_months.*, tracks.calendar, tracks.is_class, last_business_day
    from price_months
    inner join tracks using (track)
    inner join last_business_days using (calendar, month)
    where if(tracks.is_class, tracks.pricing = 'daily', tracks.basis != 'rate')
),

last_holidays as (
    select month_number(day) as month, day, lag(day) over (partition by holiday order by day) as precedent
    from default_holidays
),

due as (
    select track, month, last_date, is_class, last_business_day as due_day from months
    where last_date < last_business_day
    union all
    select months.track, months.month, months.last_date, months.is_class, holidays.day
    from months
    inner join last_holidays as holidays
        on
            months.month = holidays.month and months.calendar = ''
            and holidays.day > greatest(months.last_date, months.last_business_day)
    semi join price_months as past
        on
            months.track = past.track and past.month = month_number(holidays.precedent)
            and list_contains(past.dates, holidays.precedent)
),

missed as (
    select due.track, due.last_date, max(due_day) as due_day
    from months as earlier
    inner join due on earlier.track = due.track and earlier.month between due.month - 6 and due.month - 1
    semi join price_ranges on due.track = price_ranges.track and due.last_date < price_ranges.last_date
    anti join refused_prices as refused
        on due.track = refused.track and refused.date between due.last_date and last_day(due.last_date)
    where
        earlier.last_date >= earlier.last_business_day and len(earlier.dates) >= 15
        and (not due.is_class or last_day(due.last_date) - due.last_date <= getvariable('closing_price_days'))
    group by due.track, due.last_date
    having count(distinct earlier.month) = 6
)

select
    prices.track, tracks.feed,
    'missed_closing' as cause,
    date, delivery_id, line,
    because('missed_closing', { 'noun': noun, 'due_day': due_day }) as message
from prices
inner join missed on prices.track = missed.track and prices.date = missed.last_date
inner join tracks on prices.track = tracks.track
where not confirmed
