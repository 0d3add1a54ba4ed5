-- kind: intermediate
-- grain: series, day
-- One row per series and day: the benchmark's growth since the `anchor`, the last day on which it was set to its
-- weights. A blend is rebalanced, and a hedge renewed, at every closing price and change. Any other single index needs
-- no rebalancing, so a day on which it has no level is simply passed over.
with days as (
    select
        series, day,
        min(valid_from) as valid_from,
        bool_or(anchors) as anchors,
        min(reason) filter (where day >= valid_from) as reason
    from leg_levels
    group by series, day
),

anchored as (
    select
        *,
        max(case when anchors then day end)
            over (partition by series order by day rows between unbounded preceding and 1 preceding) as anchor
    from days
),

grown as (
    select
        anchored.series, anchored.day,
        -- Weights within the tolerance of 1, such as three times 0.333333, must not leak value.
        sum(latest.weight * leg_growth(earlier, latest)) / sum(latest.weight) as growth,
        min(coalesce(
            latest.reason,
            earlier.reason,
            earlier.unhedgeable,
            spanned(earlier.doubt, latest.doubt),
            spanned(earlier.fx_doubt, latest.fx_doubt)
        )) as reason
    from anchored
    inner join leg_levels as latest using (series, day, valid_from)
    inner join leg_levels as earlier
        on
            anchored.series = earlier.series and anchored.anchor = earlier.day
            and anchored.valid_from = earlier.valid_from and latest.index = earlier.index
    group by anchored.series, anchored.day
)

select
    series, day, anchored.anchors, anchored.anchor, anchored.reason,
    coalesce(grown.reason, case when grown.growth <= 0 then because('worthless_benchmark', { 'day': day }) end)
        as broken,
    case when broken is null then coalesce(grown.growth, 1) end as growth
from anchored
left join grown using (series, day)
