-- name: price_terms
-- One row per class of the scope: whether its prices are judged from its stored state on, and its `weight` in a batch.
-- They are if nothing has changed before the state's month, and no finding that is kept cites a revoked delivery.
-- Sisters share a batch, which `together` names. They are compared again from the first verdict that a change can
-- alter: a price can set aside one of the three before it, and take back a move. A fund event can replace any history.
with changed as (
    select share_class, min(from_month) as from_month, min(cause) as first_cause
    from history.stale
    where step = 'prices'
    group by share_class
),

citing_revoked as (
    select distinct share_class
    from (
        select share_class, delivery_id from prepared.price_findings
        union all
        select share_class, unnest([delivery_id, newest_delivery]) from prepared.suspect_moves
        union all
        select share_class, unnest([delivery_id, newest_delivery]) from prepared.sister_moves
    ) as citing
    anti join live_deliveries using (delivery_id)
    where citing.delivery_id is not null
),

hindered as (
    select unnest([share_class, absorbed_class]) as share_class from fund_events
    union all
    select share_class from citing_revoked
),

with_new_events as (
    select distinct changed.share_class
    from changed
    inner join history.fund_events as events
        on changed.share_class = events.share_class and greatest(written_in, replaced_in) >= changed.first_cause
),

sisters as (
    select
        share_class, pricing,
        min(share_class) over ring as together,
        min(if(coalesce(citing_revoked.share_class, with_new_events.share_class) is null, from_month, beginning()))
            over ring as changed_from,
        max(case pricing
            when 'quarterly' then $move_days_quarterly when 'monthly' then $move_days_monthly else $move_days
        end) over ring as move_days,
        greatest(changed_from - cast(3 * move_days + sister_near_days() as integer), beginning()) as compared_from
    from sister_classes
    left join changed using (share_class)
    left join citing_revoked using (share_class)
    left join with_new_events using (share_class)
    window ring as (partition by fund, currency)
),

latest as (
    select max(date) as last_date from history.nav
),

-- A class that lags far behind would widen the stretches that all of its batch are given.
usable as (
    select states.*
    from prepared.price_states as states
    left join changed on states.share_class = changed.share_class
    anti join hindered on states.share_class = hindered.share_class
    where
        states.month <= coalesce(changed.from_month, forever())
        and states.from_month > (select latest.last_date from latest) - 150
)

select
    share_class,
    coalesce(usable.from_month, beginning()) as from_month,
    usable.month is not null as goes_on,
    coalesce(compared_from, forever()) as sisters_from,
    coalesce(together, share_class) as together,
    -- The days that are read in a row, and about five stretches that periods start in.
    least(1, (
        last_date - least(judged_from, if(sisters.pricing = 'daily', sister_prices_from(compared_from, 'daily'), null))
        + 5 * (last_date - usable.from_month)
    ) / (20 * 365)) as weight
from scope
cross join latest
left join usable using (share_class)
left join sisters using (share_class);

-- name: figure_terms
-- One row per class or index of the scope: whether it does without most of its month ends, and its `weight` in a batch.
-- It does if none lies in its months. A benchmark must then be one whose links cancel out: a single index at a time,
-- unhedged, and without a doubt on its levels or on any exchange rate.
with closed as (
    select share_class, count(*) as months
    from prepared.valuations
    inner join scope using (share_class)
    where role = 'month_end' and day between scope.from_month and last_day(scope.to_month)
    group by share_class
),

doubted as (
    select share_class as index, basis from prepared.price_verdicts
    where verdict = 'doubt' and basis in ('index', 'fx')
),

chained as (
    select share_class from benchmark_legs
    where
        is_blend or hedged or fault is not null or cash_currency(index) is not null
        or index in (select doubted.index from doubted) or 'fx' in (select doubted.basis from doubted)
    union all
    select series from open_problems
    where feed = 'benchmarks'
),

hindered as (
    select distinct share_class
    from (
        select unnest([share_class, absorbed_class]) as share_class from fund_events
        union all
        select share_class from chained
        where $chains
    )
)

select
    share_class, scope.from_month,
    closed.months is null and hindered.share_class is null as goes_on,
    least(scope.from_month, stale.from_month) as stale_from,
    cast(case
        when closed.months is null and hindered.share_class is null then 0.08
        when $reads_prices or closed.months > 12 then 1
        else 0.2
    end as double) as weight
from scope
left join (
    select share_class, min(from_month) as from_month from history.stale
    group by share_class
) as stale using (share_class)
left join closed using (share_class)
left join hindered using (share_class);
