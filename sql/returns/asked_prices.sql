-- kind: intermediate
-- grain: track, day
-- One row per track of a class and day on which an asked period starts or ends: the date of the last price on or before
-- it, or the reason why that does not serve. It must be young enough, or a month's closing price that is not overtaken.
-- It does not stand in for a price that has not arrived, or that was refused or set aside.
with days as (
    select tracks.*, asked.day
    from tracks
    cross join (select distinct unnest([from_day, to_day]) as day from asked_periods) as asked
    where tracks.is_class
),

accepted as (
    select prices.track, prices.date, prices.terms_id, prices.delivery_id, prices.line
    from prices
    inner join tracks using (track)
    anti join prepared.price_verdicts as verdicts
        on
            tracks.share_class = verdicts.share_class and tracks.basis = verdicts.basis and prices.date = verdicts.date
            and verdicts.verdict = 'set_aside'
),

ranges as (
    select track, min(date) as first_date, max(date) as last_date
    from accepted
    group by track
),

closings as (
    select share_class, basis, price_date, day as closed_on
    from prepared.valuations
    where role = 'month_end' and near_batch(share_class)
),

unusable as (
    select share_class, basis, date as unusable_date, reason as verdict
    from prepared.price_verdicts
    where price_verdicts.verdict in ('set_aside', 'refused') and near_batch(share_class)
),

reached as (
    select share_class, basis, reached_until from prepared.track_ranges
    where near_batch(share_class)
),

latest as (
    select
        days.*, accepted.date as price_date, accepted.terms_id, accepted.delivery_id, accepted.line,
        unusable.unusable_date, unusable.verdict
    from days
    asof left join accepted on days.track = accepted.track and days.day >= accepted.date
    asof left join unusable
        on days.share_class = unusable.share_class and days.basis = unusable.basis and days.day >= unusable_date
),

-- An empty unswung_nav means that the day was not swung only in a delivery that gives it for other days.
unswung as (
    select distinct share_class as source_class, delivery_id
    from nav
    where getvariable('asked_unswung') and unswung_nav is not null
),

swinging as (
    select terms_id, source_class
    from track_terms
    where
        getvariable('asked_unswung')
        and source_class in (
            select unswung.source_class from unswung
            union all
            select classes.share_class from classes
            where classes.swing_pricing
        )
),

judged as (
    select
        latest.track, latest.day, latest.price_date,
        month_end(month_number(closed_on) + case when pricing = 'quarterly' then 3 else 1 end) as next_closing,
        case
            when latest.price_date is null and life_from > beginning()
                then because('across_relaunch', { 'day': first_date })
            when latest.price_date is null then because('before_first_price', { 'day': first_date })
            when latest.day > termination_date and coalesce(latest.day != closed_on, true)
                then because('after_termination', { 'day': termination_date })
            when unusable_date > latest.price_date
                then because('unusable_price', { 'day': unusable_date }) || chr(10) || latest.verdict
            when latest.day > reached_until
                then because('price_awaited', { 'series': latest.share_class, 'day': latest.day })
            when swinging.source_class is not null and unswung.source_class is null
                then because('no_unswung_nav', {
                    'day': latest.price_date, 'delivery_id': latest.delivery_id, 'line': latest.line
                })
            when latest.day - latest.price_date <= getvariable('closing_price_days') or latest.day = closed_on then null
            -- After a daily class's latest price, the following ones are merely late.
            when latest.day < next_closing and (pricing in ('monthly', 'quarterly') or latest.day < last_date) then null
            else because('price_too_old', {
                'day': latest.day, 'days': getvariable('closing_price_days'), 'last_day': latest.price_date
            })
        end as reason
    from latest
    left join closings using (share_class, basis, price_date)
    left join reached using (share_class, basis)
    inner join ranges using (track)
    left join swinging using (terms_id)
    left join unswung using (source_class, delivery_id)
)

select track, day, case when reason is null then price_date end as price_date, reason
from judged
