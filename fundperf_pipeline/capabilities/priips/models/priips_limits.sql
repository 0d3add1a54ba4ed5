-- kind: view
-- needs: history.share_classes where serves(lower(standards), 'priips')
-- grain: share_class, input
-- One row per class that lists PRIIPs, or once did, and input: the last day of it that a figure can read. None reads a
-- day after the latest month end that the class has ever closed, so a day that closes no month computes nothing.
-- The benchmark is read until the class's own history begins. The scenarios read the costs while that is too short.
with listing as (
    select
        share_class,
        greatest(120, 12 * max(holding_period_years) + 60) as observed_months,
        coalesce(cast(365 * max(holding_period_years) filter (where holding_period_years < 1) as integer), 0)
            as holding_days
    from history.share_classes
    group by share_class
    having bool_or(serves(lower(standards), 'priips'))
),

histories as (
    select
        share_class,
        max(day) filter (where role = 'month_end') as last_closed,
        last_day(max(day) filter (where role = 'first') + 7 + holding_days) as chained_until,
        last_day(chained_until + to_months(cast(observed_months as integer))) as short_until
    from history.valuations
    inner join listing using (share_class)
    group by share_class, observed_months, holding_days
)

select
    share_class,
    unnest([null, 'index_levels for benchmarks at any time', 'fx for indices', 'rates for benchmarks', 'costs'])
        as input,
    unnest([last_closed, chained_until, chained_until, chained_until, short_until]) as until_day
from histories
where last_closed is not null
