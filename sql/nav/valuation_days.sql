-- kind: intermediate
-- grain: track, role, day
-- One row per track, role and day that figures need a price for, or the reason why there is none.
-- Roles: `month_end`; `first`; `latest` and `requested` inside a month; and a span such as `3Y` for the start of the
-- period that ends on that day.
with empty_months as (
    select
        track, needed_from,
        unnest(range(month + step, coalesce(next_month, month_number(last_date)), step)) as empty_month
    from (
        select
            closing_prices.*, price_ranges.last_date,
            case when pricing = 'quarterly' then 3 else 1 end as step,
            -- The periods of a requested day may start at an earlier month end.
            case
                when kept_until <= (select max(requested_days.day) from requested_days) then 0
                else month_number(kept_until)
            end as needed_from
        from closing_prices
        inner join tracks using (track)
        inner join price_ranges using (track)
    )
),

month_ends as (
    select
        track,
        month_end as day,
        case when stands then price_date end as price_date,
        case
            when not stands then coalesce(objection, because('no_closing_price', { 'day': closing_prices.price_date }))
        end as reason
    from closing_prices
    where
        not is_between_quarters
        and (
            stands or has_later_price or (is_over and objection is not null)
            or month_end in (select requested_days.day from requested_days)
        )
    union all
    select track, month_end(empty_month), null, because('no_price_in_month', { 'month': month_end(empty_month) })
    from empty_months
    where empty_month >= needed_from
),

requested as (
    select
        price_ranges.track, requested_days.day,
        case when list_contains(accepted_months.dates, requested_days.day) then requested_days.day end as price_date
    from price_ranges
    inner join tracks using (track)
    inner join requested_days
        on requested_days.day between price_ranges.first_date and last_day(price_ranges.last_date)
    left join accepted_months
        on price_ranges.track = accepted_months.track and month_number(requested_days.day) = accepted_months.month
    where
        tracks.is_class and requested_days.day != last_day(requested_days.day)
        and coalesce(requested_days.day <= tracks.termination_date, true)
),

inside_months as (
    select track, 'requested' as role, day, price_date from requested
    union all
    select price_ranges.track, 'latest', last_date, last_date
    from price_ranges
    inner join tracks using (track)
    anti join month_ends on price_ranges.track = month_ends.track and price_ranges.last_date = month_ends.price_date
    anti join requested on price_ranges.track = requested.track and price_ranges.last_date = requested.day
    where tracks.is_class
),

closing_days as (
    select inside_months.track, inside_months.day
    from inside_months
    semi join month_ends on inside_months.track = month_ends.track and inside_months.day = month_ends.price_date
),

-- OeKB 1.1: from Ultimo to Ultimo, also where the month closes before its last calendar day.
closing_starts as (
    select closing_days.track, span, closing_days.day, month_ends.price_date, month_ends.reason
    from closing_days
    cross join span_lengths
    inner join month_ends
        on
            closing_days.track = month_ends.track
            and month_number(closing_days.day) - months = month_number(month_ends.day)
    where span_lengths.inside_months
),

-- OeKB 1.1: inside a month, the price exactly that long before, else the next one.
due_starts as (
    select inside_months.track, span, day, cast(day - to_months(months) as date) as due
    from inside_months
    anti join closing_days using (track, day)
    cross join span_lengths
    inner join price_ranges using (track)
    where span_lengths.inside_months and due >= coalesce(price_ranges.inception, price_ranges.first_date)
),

starts as (
    select
        due_starts.*,
        first_from(accepted_months.dates, due) as next_date,
        next_date - due <= getvariable('period_start_days') and next_date < day as is_found
    from due_starts
    asof left join accepted_months
        on due_starts.track = accepted_months.track and due_starts.due <= accepted_months.last_date
),

days as (
    select track, 'month_end' as role, day, price_date, reason from month_ends
    union all
    select track, 'first', first_date, first_date, null
    from price_ranges
    semi join tracks on price_ranges.track = tracks.track and tracks.is_class
    union all
    select *, case when price_date is null then because('no_price_on_day', { 'day': day }) end from inside_months
    union all
    select
        track, span, day,
        case when is_found then next_date end,
        case
            when is_found is not true
                then because('no_start_price', { 'day': due, 'days': getvariable('period_start_days') })
        end
    from starts
    union all
    select * from closing_starts
)

select days.*
from days
inner join tracks using (track)
where days.day >= tracks.kept_until
