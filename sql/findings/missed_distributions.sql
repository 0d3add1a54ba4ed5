-- kind: view
-- grain: share_class, date
-- needs: corporate_actions
-- adds_to: suspects
-- One row per class and break in its yearly rhythm: it paid at about this time in each of the last three years, and its
-- prices have passed the two months on either side of the due day without a distribution. All that is due until its
-- next distribution is one break. A relaunch ends the rhythm, and an ended class may have stopped paying first.
-- Those months are not awaited if the due month has closed, and from one price to the next, within ten days of the due
-- day, the class fell by half of last year's amount.
with paid as (
    select
        share_class, ex_date,
        sum(amount) as amount,
        arg_max(delivery_id, type) as delivery_id,
        arg_max(line, type) as line
    from corporate_actions
    where type != 'split'
    group by share_class, ex_date
),

expected as (
    select
        *,
        cast(ex_date + interval 1 year as date) as due,
        list(ex_date) over (
            partition by share_class order by ex_date
            range between interval 27 month preceding and interval 15 month following
        ) as ex_dates
    from paid
),

missed as (
    select expected.*, cast(due + interval 2 month as date) as known_after
    from expected
    where
        any_within_two_months(ex_dates, ex_date - interval 1 year)
        and any_within_two_months(ex_dates, ex_date - interval 2 year)
        and not any_within_two_months(ex_dates, due)
),

awaited as (
    select missed.share_class, due, amount
    from missed
    inner join prepared.track_ranges as ranges
        on
            missed.share_class = ranges.share_class and ranges.basis = 'nav'
            and ranges.last_date between month_of(due) and known_after
    semi join prepared.valuations as closings
        on
            missed.share_class = closings.share_class and closings.day = last_day(due)
            and closings.role = 'month_end' and closings.price_date is not null
),

fallen as (
    select distinct awaited.share_class, due
    from nav
    inner join awaited on nav.share_class = awaited.share_class and nav.date between due - 10 and due + 10
    window by_day as (partition by awaited.share_class, due order by date)
    qualify lag(nav) over by_day - nav >= amount / 2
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
    cast(missed.due - interval 2 month as date) as first_day,
    coalesce(resumed.ex_date - 1, forever()) as last_day,
    missed.delivery_id, missed.line,
    because(
        if(fallen.due is null, 'missed_distribution', 'missed_distribution.fallen'),
        { 'last_ex_date': missed.ex_date, 'since': first_day, 'until': known_after }
    ) as message
from missed
left join fallen using (share_class, due)
inner join prepared.track_ranges as ranges
    on
        missed.share_class = ranges.share_class
        and (fallen.due is not null or known_after between ranges.first_date and ranges.last_date - 1)
anti join fund_events as events
    on
        missed.share_class = events.share_class and events.type = 'relaunch'
        and events.date between missed.ex_date - interval 2 year and known_after
left join ends on missed.share_class = ends.share_class
asof left join paid as resumed on missed.share_class = resumed.share_class and missed.due < resumed.ex_date
where resumed.ex_date is not null or coalesce(ended_on > last_day(ranges.last_date), true)
order by missed.share_class, resumed.ex_date, missed.due
