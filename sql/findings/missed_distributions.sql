-- kind: view
-- grain: share_class, date
-- needs: corporate_actions
-- adds_to: suspects
-- One row per class and break in the rhythm of its distributions. All that is due until its next distribution is one
-- break. A relaunch ends the rhythm, and an ended class may have stopped paying first.
-- It paid at about this time in each of the last three years, or is younger and paid in four quarters or half-years
-- running. Its prices have passed the two months on either side of the due day without a distribution. Those are not
-- awaited if the due month has closed, and from one price to the next, within ten days of the due day, the class fell
-- by half of the amount that it is expected to repeat.
-- Or it paid in six months running, and the next has closed with none in the 45 days after the last. That is no break
-- if it left out the same month a year before, as a fund does that pays January's in December.
with paid as (
    select
        share_class, ex_date,
        sum(amount) as amount,
        arg_max(delivery_id, type) as delivery_id,
        arg_max(line, type) as line,
        ex_date - lag(ex_date) over (partition by share_class order by ex_date) as gap
    from corporate_actions
    where type != 'split'
    group by share_class, ex_date
),

spaced as (
    select
        *,
        list(ex_date) over (
            by_day range between interval 39 month preceding and interval 15 month following
        ) as ex_dates,
        list(gap) over (by_day rows 4 preceding) as gaps,
        lead(gap, 1, 9999) over by_day as next_gap
    from paid
    window by_day as (partition by share_class order by ex_date)
),

expected as (
    select *, 12 as months from spaced
    where
        any_within_two_months(ex_dates, ex_date - interval 1 year)
        and any_within_two_months(ex_dates, ex_date - interval 2 year)
    union all
    select spaced.*, months
    from spaced
    cross join (values (3), (6)) as rhythms (months)
    where
        len(list_filter(gaps[-3:], lambda days: round(days / 30.4) = months)) = 3
        and not any_within_two_months(ex_dates, ex_date + to_months(months - 36))
    union all
    select *, 1 from spaced
    where
        len(list_filter(gaps, lambda days: days <= 45)) = 5 and next_gap > 45
        and (
            list_min(ex_dates) > ex_date - interval 10 month
            or list_contains(list_transform(ex_dates, lambda one: month_number(one)), month_number(ex_date) - 11)
        )
),

missed as (
    select
        * exclude (ex_dates, gaps),
        cast(ex_date + to_months(months) as date) as due,
        cast(due + interval 2 month as date) as known_after
    from expected
    where months = 1 or not any_within_two_months(ex_dates, due)
),

closed as (
    select share_class, due, months, amount, known_after
    from missed
    semi join prepared.valuations as closings
        on
            missed.share_class = closings.share_class and closings.day = last_day(due)
            and closings.role = 'month_end' and closings.price_date is not null
),

awaited as (
    select closed.share_class, due, months, amount
    from closed
    inner join prepared.track_ranges as ranges
        on
            closed.share_class = ranges.share_class and ranges.basis = 'nav'
            and ranges.last_date between month_of(due) and known_after
    where months > 1
),

evident as (
    select distinct awaited.share_class, due, months
    from nav
    inner join awaited on nav.share_class = awaited.share_class and nav.date between due - 10 and due + 10
    window by_day as (partition by awaited.share_class, due, months order by date)
    qualify lag(nav) over by_day - nav >= amount / 2
    union
    select share_class, due, months from closed
    where months = 1
),

ends as (
    select share_class, min(date) as ended_on
    from (
        select absorbed_class as share_class, date from fund_events
        where type = 'merger'
        union all
        select share_class, termination_date from first_class_rows
    )
    group by share_class
)

select distinct on (missed.share_class, resumed.ex_date)
    'corporate_actions' as feed,
    missed.share_class,
    missed.due as date,
    if(months = 1, month_of(missed.due), cast(missed.due - interval 2 month as date)) as first_day,
    coalesce(resumed.ex_date - 1, forever()) as last_day,
    missed.delivery_id, missed.line,
    because(
        case
            when months = 1 then 'missed_distribution.monthly'
            when evident.due is null then 'missed_distribution'
            else 'missed_distribution.fallen'
        end,
        {
            'last_ex_date': missed.ex_date, 'since': first_day, 'until': known_after,
            'rhythm': if(months = 12, 'at that time in each of the three years before', 'every ' || months || ' months')
        }
    ) as message
from missed
left join evident using (share_class, due, months)
inner join prepared.track_ranges as ranges
    on
        missed.share_class = ranges.share_class
        and (evident.due is not null or known_after between ranges.first_date and ranges.last_date - 1)
anti join fund_events as events
    on
        missed.share_class = events.share_class and events.type = 'relaunch'
        and events.date between missed.ex_date - to_months(if(months = 12, 24, 5 * months)) and known_after
left join ends on missed.share_class = ends.share_class
asof left join paid as resumed on missed.share_class = resumed.share_class and missed.due < resumed.ex_date
where resumed.ex_date is not null or coalesce(ended_on > last_day(ranges.last_date), true)
order by missed.share_class, resumed.ex_date, missed.due, months
