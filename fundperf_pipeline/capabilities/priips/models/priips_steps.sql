-- kind: intermediate
-- grain: class_number, grid, position
-- One row per class and step: its own growth, or before its history the benchmark's, whose blend is set to its weights
-- at each step (Annex IV point 12, CESR box 4). `next_gap` is the first step from this one on that has none.
-- A `path` is a class's steps on one grid.
with proxies as (
    select
        class_number, grid, position,
        sum(ends.weight * leg_growth(starts, ends) order by index) / sum(ends.weight order by index) as growth,
        min(coalesce(
            starts.reason, ends.reason, spanned(starts.doubt, ends.doubt), spanned(starts.fx_doubt, ends.fx_doubt)
        )) as gap
    from priips_proxy_levels as ends
    inner join priips_proxy_levels as starts using (class_number, grid, position, index)
    where ends.is_end and not starts.is_end
    group by all
),

chained as (
    select
        own.* exclude (gap, growth),
        coalesce(own.from_price_date, own.from_day) as start_date,
        coalesce(own.price_date, own.day) as end_date,
        case when is_proxy then proxies.growth else own.growth end as growth,
        case
            when not is_proxy then own.gap
            when proxies.position is null then because('short_history', { 'day': first_date })
            when proxies.gap is not null then proxies.gap
            when proxies.growth <= 0 then because('worthless_benchmark', { 'day': day })
        end as gap
    from priips_own_steps as own
    inner join priips_ranges using (class_number)
    left join proxies using (class_number, grid, position)
)

select
    *,
    cast(dense_rank() over (order by class_number, grid) as integer) as path,
    min(case when gap is not null then position end)
        over (partition by class_number, grid order by position desc rows unbounded preceding) as next_gap
from chained
