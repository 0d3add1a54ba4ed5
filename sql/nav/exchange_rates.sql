-- kind: intermediate
-- needs: conversions
-- grain: from_currency, to_currency, day
-- One row per conversion that the batch needs and calendar day: that day's rate, else the latest that is young enough
-- (SFAMA margin no. 25). On one day a direct or inverse quote goes before a cross, and a cross through EUR first.
-- A rate that names only its month also is the `closing_rate` of that month's days without one, for closing prices.
-- No rate is carried to or past a day that its pair has not reached, or whose rate does not count: `reason` says which.
with needed as (
    select distinct from_currency, to_currency
    from conversions
    semi join scope using (share_class)
    where near_batch(share_class)
),

verdicts as (
    select * from prepared.price_verdicts
    where basis = 'fx'
),

accepted as (
    select fx.*, fx.base || '/' || fx.quote as pair
    from fx
    anti join verdicts
        on
            fx.base || '/' || fx.quote = verdicts.share_class
            and fx.date = verdicts.date
            and verdicts.verdict = 'set_aside'
    where exists (select 1 from needed)
),

quotes as (
    select
        accepted.date,
        main_currency(base) as base,
        main_currency(quote) as quote,
        rate * in_main_units(accepted.quote) / in_main_units(accepted.base) as rate,
        doubts.reason as doubt,
        coalesce(month_only, false) as month_only,
        { 'pair': pair, 'rate': accepted.rate, 'source': source, 'delivery_id': delivery_id, 'line': line } as cited
    from accepted
    asof left join (
        select * from verdicts
        where verdict = 'doubt'
    ) as doubts on accepted.pair = doubts.share_class and accepted.date >= doubts.date
),

legs as (
    select date, base as from_currency, quote as to_currency, rate, 0 as inverted, doubt, cited, month_only from quotes
    union all
    select date, quote, base, 1 / rate, 1, doubt, cited, month_only from quotes
),

routes as (
    select needed.*, date, rate, doubt, [cited] as quotes, inverted as preference, '' as through, month_only
    from needed
    inner join legs using (from_currency, to_currency)
    union all
    select
        needed.*, outward.date,
        outward.rate * onward.rate,
        nullif(concat_ws(chr(10), outward.doubt, onward.doubt), ''),
        [outward.cited, onward.cited],
        case when outward.to_currency = 'EUR' then 2 else 6 end + 2 * (1 - outward.inverted) + onward.inverted,
        outward.to_currency,
        outward.month_only or onward.month_only
    from needed
    inner join legs as outward using (from_currency)
    inner join legs as onward
        on
            outward.date = onward.date
            and outward.to_currency = onward.from_currency
            and needed.to_currency = onward.to_currency
),

best as (
    select *
    from routes
    qualify row_number() over (partition by from_currency, to_currency, date order by preference, through, rate) = 1
),

lasting as (
    select
        *,
        lead(date) over by_date - date as days_to_next,
        greatest(month_of(date), lag(date) over by_date + cast(getvariable('fx_age_days') + 1 as integer)) as bare_from
    from best
    window by_date as (partition by from_currency, to_currency order by date)
),

stops as (
    select * from market_stops
    where basis = 'fx'
),

carried as (
    select
        lasting.*,
        lasting.date + cast(unnest(range(least(days_to_next, getvariable('fx_age_days') + 1))) as integer) as day,
        if(onward.day < coalesce(outward.day, forever()), onward, outward) as stop
    from lasting
    asof left join stops as outward on lasting.quotes[1].pair = outward.series and lasting.date < outward.day
    asof left join stops as onward on lasting.quotes[-1].pair = onward.series and lasting.date < onward.day
)

select
    from_currency, to_currency, day,
    date as rate_date,
    if(stop.day <= day, null, carried.rate) as rate,
    if(stop.day <= day, null, carried.rate) as closing_rate,
    doubt, quotes,
    case when stop.day <= day then stopped(stop, day) end as reason
from carried
union all
select
    from_currency, to_currency,
    bare_from + cast(unnest(range(date - bare_from)) as integer),
    date, null, rate, doubt, quotes, null
from lasting
where month_only
