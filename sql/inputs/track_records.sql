-- kind: view
-- grain: share_class, source_class, from_day
-- One row per class and stretch of its track record: whose prices count between two mergers, both days included.
-- One unit of `source_class` has become `units` units of the class. The earliest stretch has `is_origin`.
with recursive cuts as (
    select
        share_class, date,
        case when not bool_or(restarts) then any_value(absorbed_class) filter (where links) end as absorbed_class,
        any_value(exchange_ratio) filter (where links) as exchange_ratio
    from mergers
    where links or restarts
    group by share_class, date
),

eras as (
    select
        share_class,
        date as from_day,
        lead(date, 1, forever()) over (partition by share_class order by date) as until_day,
        absorbed_class, exchange_ratio
    from (
        select * from cuts
        union all
        select share_class, beginning(), null, null from classes
    )
),

stretches as (
    select
        share_class,
        share_class as source_class,
        cast(null as varchar) as successor,
        from_day, until_day,
        cast(1 as double) as units,
        absorbed_class, exchange_ratio
    from eras
    where until_day = forever()
    union all
    select
        stretches.share_class, eras.share_class, stretches.source_class, eras.from_day, stretches.from_day,
        stretches.units * stretches.exchange_ratio,
        eras.absorbed_class, eras.exchange_ratio
    from stretches
    inner join eras
        on
            stretches.absorbed_class = eras.share_class
            and stretches.from_day >= eras.from_day
            and stretches.from_day < eras.until_day
)

select share_class, source_class, successor, from_day, until_day, units, absorbed_class is null as is_origin
from stretches
