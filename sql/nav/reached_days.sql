-- kind: intermediate
-- grain: track
-- One row per daily track: the last day that it has reached, which is the day before its next value is due.
-- Without a calendar it is due on a default holiday if it had a value when that holiday last fell on a weekday. If its
-- history has no such day, the latest holiday that it covers decides.
with latest_values as (
    select track, weekday_number(unnest(list_sort(flatten(list(dates)))[-10:])) as weekday
    from accepted_months
    semi join tracks on accepted_months.track = tracks.track and tracks.basis in ('index', 'fx')
    group by track
),

-- An index or pair is daily if three of its last ten values lie on consecutive weekdays. Two can be a Friday's and a
-- month end's.
struck_daily as (
    select track
    from (select distinct track, weekday from latest_values) as struck
    qualify weekday - lag(weekday, 2) over (partition by track order by weekday) = 2
),

daily as (
    select track, tracks.calendar, price_ranges.first_date, price_ranges.last_date
    from tracks
    inner join price_ranges using (track)
    where if(tracks.is_class, tracks.pricing = 'daily', track in (select struck_daily.track from struck_daily))
),

next_business_days as (
    select daily.*, business_days.day as next_business_day
    from daily
    asof inner join business_days on daily.calendar = business_days.calendar and daily.last_date < business_days.day
),

precedents as (
    select
        ends.track, coming.day,
        coalesce(max(past.day) filter (where past.holiday = coming.holiday), max(past.day)) as precedent
    from next_business_days as ends
    inner join default_holidays as coming on ends.last_date < coming.day and ends.next_business_day > coming.day
    inner join default_holidays as past on past.day between ends.first_date and ends.last_date
    where ends.calendar = ''
    group by ends.track, coming.day
),

due_holidays as (
    select precedents.track, min(precedents.day) as due_holiday
    from price_months
    inner join precedents
        on price_months.track = precedents.track and price_months.month = month_number(precedents.precedent)
    where list_contains(price_months.dates, precedents.precedent)
    group by precedents.track
)

select track, coalesce(due_holiday, next_business_day) - 1 as reached_until
from next_business_days
left join due_holidays using (track)
