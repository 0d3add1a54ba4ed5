-- kind: intermediate
-- grain: track
-- One row per price series of the batch: a class's NAVs or market prices, an index, a currency pair, a money market.
-- A relaunch begins a new one, so that no move is judged and no month is missed between a class's lives.
-- What is dated before `kept_until` stays as it is stored, and moves are taken from `judged_from` on (price_states).
with series as (
    select share_class, 'nav' as basis
    from classes
    semi join scope using (share_class)
    union all
    select distinct share_class, basis
    from class_standards
    semi join scope using (share_class)
    where basis != 'nav'
    union all
    select share_class, 'index' from scope
    semi join index_levels on scope.share_class = index_levels.index
    union all
    select share_class, 'fx' from scope
    semi join fx on scope.share_class = fx.base || '/' || fx.quote
    union all
    select share_class, 'rate' from scope
    semi join rates on scope.share_class = rates.currency
),

starts as (
    select share_class, basis, beginning() as life_from from series
    union all
    select share_class, basis, from_day
    from series
    inner join relaunches using (share_class)
    where basis in ('nav', 'market', 'own') and is_own = (basis = 'own')
)

select
    cast(row_number() over (order by series.share_class, series.basis, life_from) as integer) as track,
    series.share_class, series.basis, life_from,
    lead(life_from - 1, 1, forever()) over (partition by series.share_class, series.basis order by life_from)
        as life_until,
    series.basis in ('nav', 'market', 'own') as is_class,
    series.basis = 'own' as is_own,
    case series.basis when 'index' then 'index_levels' when 'fx' then 'fx' when 'rate' then 'rates' else 'nav' end
        as feed,
    case series.basis
        when 'market' then 'market price' when 'index' then 'level' else if(is_class, 'NAV', 'rate')
    end as noun,
    classes.currency,
    coalesce(classes.pricing, 'daily') as pricing,
    coalesce(classes.calendar, '') as calendar,
    classes.asset_class,
    least(classes.termination_date, nullif(life_until, forever())) as termination_date,
    series.basis = 'market' and classes.reinvest_at_nav as reinvest_at_nav,
    case
        when classes.pricing = 'quarterly' then getvariable('move_days_quarterly')
        when classes.pricing = 'monthly' or classes.pricing is null then getvariable('move_days_monthly')
        else getvariable('move_days')
    end as move_days,
    coalesce(states.from_month, beginning()) as kept_until,
    coalesce(states.judged_from, beginning()) as judged_from
from starts as series
left join (
    select price_states.* from prepared.price_states
    semi join scope on price_states.share_class = scope.share_class and scope.goes_on
) as states on series.share_class = states.share_class
left join classes on series.share_class = classes.share_class and series.basis in ('nav', 'market', 'own')
