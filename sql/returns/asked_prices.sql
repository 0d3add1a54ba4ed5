-- kind: intermediate
-- grain: track, day
-- One row per track of a class and day on which an asked period starts or ends: the date of the last price on or before
-- it, or the reason why that does not serve. It must be young enough, or a month's closing price that is not overtaken.
with days as (
    select tracks.*, asked.day
    from tracks
    cross join (select distinct unnest([from_day, to_day]) as day from asked_periods) as asked
    where tracks.is_class
),

accepted as (
    select prices.track, prices.date
    from prices
    inner join tracks using (track)
    anti join prepared.price_verdicts as verdicts
        on
            tracks.share_class = verdicts.share_class and tracks.basis = verdicts.basis and prices.date = verdicts.date
            and verdicts.verdict = 'set_aside'
),

closings as (
    select share_class, basis, price_date, day as closed_on
    from prepared.valuations
    where role = 'month_end' and near_batch(share_class)
),

latest as (
    select days.*, accepted.date as price_date
    from days
    asof left join accepted on days.track = accepted.track and days.day >= accepted.date
),

judged as (
    select
        latest.track, latest.day, latest.price_date,
        month_end(month_number(closed_on) + case when pricing = 'quarterly' then 3 else 1 end) as next_closing,
        case
            when latest.price_date is null then because('before_first_price', { 'day': first_date })
            when latest.day > termination_date and latest.day is distinct from closed_on
                then because('after_termination', { 'day': termination_date })
            when latest.day - latest.price_date <= getvariable('closing_price_days') or latest.day = closed_on then null
            -- After a daily class's latest price, the following ones are merely late.
            when latest.day < next_closing and (pricing in ('monthly', 'quarterly') or latest.day < last_date) then null
            else because('price_too_old', {
                'day': latest.day, 'days': getvariable('closing_price_days'), 'last_day': latest.price_date
            })
        end as reason
    from latest
    left join closings using (share_class, basis, price_date)
    left join prepared.track_ranges using (share_class, basis)
)

select track, day, case when reason is null then price_date end as price_date, reason
from judged
