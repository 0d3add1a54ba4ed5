-- kind: intermediate
-- needs: distributions
-- needs: splits
-- grain: track, date
-- One row per track and price that is the first after an event: the splits, and the amounts per new unit, since the
-- price before. It serves to judge moves; the adjustment itself waits until doubtful prices are set aside.
-- Amounts with a reinvestment_nav are the factor `reinvested` instead, so that a wrong one shows as a step.
with paid_days as (
    select
        track, ex_date,
        sum(coalesce(paid, 0)) as amount,
        min(reinvestment_nav * units) filter (where tracks.basis != 'market' or tracks.reinvest_at_nav) as stated_nav
    from distributions
    inner join tracks using (track)
    group by track, ex_date
),

events as (
    select track, ex_date, split, 0 as paid, 1 as reinvested from splits
    union all
    select track, ex_date, 1, case when stated_nav is null then amount else 0 end, coalesce(1 + amount / stated_nav, 1)
    from paid_days
),

by_price as (
    select
        events.track,
        first_from(price_months.dates, events.ex_date) as date,
        product(events.split) as split,
        product(events.reinvested) as reinvested,
        sum(events.paid) as paid
    from events
    asof inner join price_months on events.track = price_months.track and events.ex_date <= price_months.last_date
    group by all
)

select by_price.track, by_price.date, by_price.split, reinvested, by_price.paid / coalesce(splits.units, 1) as paid
from by_price
asof left join splits on by_price.track = splits.track and by_price.date >= splits.ex_date
