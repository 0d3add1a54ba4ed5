-- One row per track and price that is the first after an event: the splits, and the amounts per new unit, since the
-- price before. It serves to judge moves; the adjustment itself waits until doubtful prices are set aside.
with events as (
    select track, ex_date, split, 0 as paid from splits
    union all
    select track, ex_date, 1, coalesce(paid, 0) from distributions
),

by_price as (
    select
        events.track,
        first_from(price_months.dates, events.ex_date) as date,
        product(events.split) as split,
        sum(events.paid) as paid
    from events
    asof inner join price_months on events.track = price_months.track and events.ex_date <= price_months.last_date
    group by all
)

select by_price.track, by_price.date, by_price.split, by_price.paid / coalesce(splits.units, 1) as paid
from by_price
asof left join splits on by_price.track = splits.track and by_price.date >= splits.ex_date
