-- kind: view
-- grain: share_class, type, month
-- needs: costs
-- large: yes
-- One row per class, kind of running cost and month that it was booked in, with the `months` it was charged for.
-- Unless the row says, they follow from the rhythm of the bookings. No booking but the next one changes that reading.
with booked as (
    select
        share_class, type,
        month_number(date) as month,
        max(date) as date,
        max(months) as stated_months,
        sum(amount) as amount,
        arg_max(delivery_id, date) as delivery_id,
        arg_max(line, date) as line
    from costs
    where type != 'performance_fee'
    group by share_class, type, month
),

spaced as (
    select
        booked.*,
        month - lag(month) over by_month as months_since,
        lag(month) over by_month - lag(month, 2) over by_month as months_before,
        lead(month) over by_month as next_month,
        next_month - month as months_until,
        coalesce(months_since > 12, true) as opens,
        financial_year_end is not null as has_year_end,
        months_since is null and coalesce(months_until > 12, true) and stated_months is null as has_no_rhythm,
        month % 12 + 1 = cast(coalesce(financial_year_end[:2], '12') as integer) as closes_year,
        -- A first financial year may run for up to 18 months.
        months_since is null and month - month_number(launch_date + 7) between 12 and 17 as may_be_long,
        -- The next booking comes within the year, and is nearer to this one's size than to its own months' share of it.
        months_until < 12 and abs(lead(amount) over by_month) > abs(amount) * sqrt(months_until / 12) as is_like_next
    from booked
    inner join first_class_rows using (share_class)
    window by_month as (partition by share_class, type order by month)
),

in_rhythm as (
    select
        *,
        case
            when months_since = 12 then 12
            -- One such distance among others is a hole in a monthly series.
            when
                months_since in (3, 6)
                and months_since in (coalesce(months_before, months_until, months_since), months_until)
                then months_since
            when not opens then 1
            when type = 'operating' and is_like_next and months_until in (1, 3, 6) then months_until
            when closes_year or months_until = 12 then 12
            when months_until in (3, 6) then months_until
            else 1
        end as own_months
    from spaced
),

-- Transaction costs come and go, and vary too much for their size to tell. They follow the operating costs beside them.
placed as (
    select
        own.*,
        case
            when operating.opens or coalesce(operating.stated_months, operating.own_months) > 1
                then coalesce(operating.stated_months, operating.own_months)
        end as operating_months,
        coalesce(operating_months <= coalesce(own.months_since, operating_months), false) as follows,
        cast(coalesce(own.stated_months, case when follows then operating_months else own.own_months end) as integer)
            as months,
        coalesce(follows and operating.has_no_rhythm, false) as follows_doubt
    from in_rhythm as own
    left join in_rhythm as operating
        on
            own.share_class = operating.share_class and own.month = operating.month
            and own.type = 'transaction' and operating.type = 'operating'
)

select
    * exclude (months_before, may_be_long, is_like_next, own_months, operating_months, follows),
    coalesce(months > months_since, false) as is_overlapping,
    months_until < 12 and (is_like_next or (type = 'transaction' and opens and not follows)) as may_be_short,
    stated_months is null and (
        (months = 12 and coalesce(may_be_short or may_be_long, false))
        or follows_doubt
        -- A lone first row may be a month's or a year's. A fund need not trade in every month.
        or (has_no_rhythm and not follows and (type = 'operating' or months = 12))
    ) as is_doubted
from placed
