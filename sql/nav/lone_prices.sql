-- kind: intermediate
-- needs: jumps
-- grain: track, date
-- One row per price that lies far off both its neighbours, on the same side. `bridge` is the move without it.
-- Where prices flip back and forth, none is alone, and nothing says which are right.
with outliers as (
    select
        arrival.*,
        departure.date as next_date,
        departure.price as next_price,
        ((departure.price + departure.paid) * departure.split * departure.reinvested + arrival.paid)
        * arrival.split * arrival.reinvested / arrival.previous_price as bridge
    from jumps as arrival
    inner join jumps as departure on arrival.track = departure.track and arrival.date = departure.previous_date
    where (arrival.move > 1) != (departure.move > 1)
)

select
    *,
    greatest(bridge, 1 / bridge) >= case when basis = 'rate' then 70 else getvariable('step_factor') end as bridge_jumps
from outliers
where
    not exists (
        select 1 from outliers as others
        where others.track = outliers.track and others.date in (outliers.previous_date, outliers.next_date)
    )
