-- kind: intermediate
-- grain: track, month
-- One row per track and month with prices: its last price, and whether that `stands` as the month's closing price.
-- It does not if a later one of the month was refused or set aside, or while a daily series has not reached the end.
with unusable as (
    select
        tracks.track,
        month_number(verdicts.date) as month,
        max(verdicts.date) as unusable_date,
        arg_max(verdicts.reason, verdicts.date) as verdict
    from price_verdicts as verdicts
    inner join tracks using (share_class, basis)
    where verdicts.verdict in ('set_aside', 'refused') and verdicts.date between life_from and life_until
    group by all
)

select
    months.track, months.month,
    last_day(months.last_date) as month_end,
    months.last_date as price_date,
    last_business_day,
    month_end - price_date <= getvariable('closing_price_days') as is_near,
    months.last_date < price_ranges.last_date as has_later_price,
    case
        when unusable_date > price_date
            then
                because('unusable_closing_price', { 'series': tracks.share_class, 'day': unusable_date })
                || chr(10) || unusable.verdict
    end as objection,
    -- The month is over, as far as the series shows.
    has_later_price or greatest(price_date, unusable_date) >= last_business_day
    or (tracks.pricing in ('monthly', 'quarterly') and is_near) as is_over,
    coalesce(month_end > reached_days.reached_until and tracks.life_until = forever(), false) as is_awaited,
    objection is null and not is_awaited and is_over
    and (is_near or price_date >= last_business_day or tracks.pricing in ('monthly', 'quarterly')) as stands,
    lead(months.month) over (partition by months.track order by months.month) as next_month,
    -- A quarterly class's price for a launch or an ex-date, between two of its regular ones.
    tracks.pricing = 'quarterly' and months.month % 3 != 2 and not is_near
    and coalesce(next_month < months.month + 3, false) as is_between_quarters
from accepted_months as months
inner join tracks using (track)
inner join price_ranges using (track)
left join last_business_days using (calendar, month)
left join reached_days using (track)
left join unusable using (track, month)
where tracks.basis not in ('fx', 'rate') and coalesce(month_end <= tracks.termination_date, true)
