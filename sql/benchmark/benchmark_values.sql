-- kind: intermediate
-- grain: point
-- One row per point on or after the first benchmark's base day: the chained benchmark (SFAMA margin nos. 39, 40).
-- A period is withheld where `last_break`, the latest link that could not be computed, differs between its ends.
with chained as (
    select
        *,
        product(case when anchors then growth end) over earlier as chain,
        max(case when anchors and broken is not null then day end) over so_far as last_break
    from benchmark_links
    window
        earlier as (partition by series order by day rows between unbounded preceding and 1 preceding),
        so_far as (partition by series order by day rows unbounded preceding)
),

base_days as (
    select series, min(valid_from) - 1 as base_day
    from series
    inner join benchmark_legs using (share_class)
    where series.subject = 'fund'
    group by series
)

select
    points.point,
    case
        when points.price_date is null then points.reason
        else coalesce(chained.reason, case when not chained.anchors then chained.broken end)
    end as withheld,
    case when withheld is null then coalesce(chained.chain, 1) * coalesce(chained.growth, 1) end as value,
    chained.last_break,
    breaks.broken as break_reason
from points
inner join base_days using (series)
left join chained on points.series = chained.series and points.price_date = chained.day
left join benchmark_links as breaks on points.series = breaks.series and chained.last_break = breaks.day
left join span_lengths on points.role = span_lengths.span
where coalesce(points.price_date, points.day - to_months(coalesce(span_lengths.months, 0))) >= base_days.base_day
