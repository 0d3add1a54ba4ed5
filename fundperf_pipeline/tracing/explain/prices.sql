-- name: points
-- One row per series and valuation: the factors that lead from its price to its value, and the quotes of its rate.
select
    points.*,
    sentence(points.reason) as sentence,
    valuations.price_currency,
    coalesce(factors.cumulative_factor, 1) as cumulative_factor,
    points.scale / valuations.link_rate as unlinking,
    exchange_rates.rate_date, exchange_rates.quotes
from points
inner join series using (series)
inner join batch_valuations as valuations
    on
        series.share_class = valuations.share_class and series.basis = valuations.basis
        and points.role = valuations.role and points.day = valuations.day
asof left join (
    select stored.* from prepared.adjustment_factors as stored
    semi join scope using (share_class)
) as factors
    on series.share_class = factors.share_class and series.basis = factors.basis and points.price_date >= factors.date
left join exchange_rates
    on
        valuations.price_currency = exchange_rates.from_currency
        and points.valued_in = exchange_rates.to_currency
        and points.price_date = exchange_rates.day
where points.day <= series.until_day;

-- name: delivered_prices
-- One row per track and price that a valuation or a reinvestment rests on: the number as it was delivered, and where.
with wanted as (
    select series.share_class, series.basis, points.price_date as date
    from points
    inner join series using (series)
    union
    select tracks.share_class, tracks.basis, reinvestments.price_date
    from reinvestments
    inner join tracks using (track)
    union
    select tracks.share_class, 'nav', reinvestments.latest_nav_date
    from reinvestments
    inner join tracks using (track)
),

used as materialized (
    select
        wanted.*,
        coalesce(terms.source_class, wanted.share_class) as source,
        terms.to_class_units, terms.price_currency, prices.price, prices.delivery_id, prices.line
    from wanted
    inner join tracks using (share_class, basis)
    inner join prices using (track, date)
    left join track_terms as terms using (terms_id)
)

select
    used.*,
    'nav' as feed,
    case used.basis when 'market' then 'market_price' else 'nav' end as field,
    case used.basis when 'market' then nav.market_price else nav.nav end as delivered,
    nav.currency as label
from nav
inner join used on nav.share_class = used.source and nav.date = used.date and used.basis != 'index'
where near_batch(nav.share_class)
union all
select used.* replace (in_main_units(levels.currency) as to_class_units), 'index_levels', 'level', level, currency
from index_levels as levels
inner join used on levels.index = used.source and levels.date = used.date and used.basis = 'index';

-- name: events
-- One row per track and corporate action that moves a return, with the factor that it is part of, in order.
-- Actions that share a factor share its `price_date`, `factor_date` and `nav_ex`.
with reinvested as (
    select
        *,
        case
            when given_nav is not null then ex_date
            else min(ex_date) over (partition by track, price_date, given_nav is null)
        end as factor_date
    from reinvestments
),

actions as (
    select
        factors.track, factors.kind, factors.price_date, factors.nav_ex,
        factors.amount as total,
        factors.factor,
        reinvested.* exclude (track, price_date, nav_ex)
    from reinvested
    inner join event_factors as factors
        on
            reinvested.track = factors.track and reinvested.price_date = factors.price_date
            and reinvested.factor_date = factors.ex_date and reinvested.nav_ex = factors.nav_ex
    union all by name
    select track_actions.*, factors.kind, factors.price_date, factors.factor, factors.ex_date as factor_date
    from track_actions
    inner join event_factors as factors using (track, ex_date)
    where track_actions.type = 'split' and factors.kind = 'split'
)

select
    tracks.share_class, tracks.basis, actions.*,
    delivered.reinvestment_nav as delivered_nav,
    exchange_rates.rate as exchange_rate,
    exchange_rates.rate_date, exchange_rates.quotes
from actions
inner join tracks using (track)
left join corporate_actions as delivered
    on
        actions.source_class = delivered.share_class and actions.ex_date = delivered.ex_date
        and actions.type = delivered.type and actions.event_id is not distinct from delivered.event_id
left join exchange_rates
    on
        nullif(main_currency(actions.currency), tracks.currency) = exchange_rates.from_currency
        and actions.price_currency = exchange_rates.to_currency
        and actions.ex_date = exchange_rates.day
order by
    actions.price_date, actions.kind != 'split', actions.factor_date, actions.nav_ex, actions.ex_date, actions.line;

-- name: fund_events
-- One row if there is any fund event. Without one, no class's track record need be traced.
select count(*) as events from fund_events
having count(*) > 0;

-- name: links
-- One row per class and event that links its earlier prices to today's unit and currency.
with stretches as (
    select track_records.* from track_records
    semi join scope using (share_class)
)

select
    stretches.share_class,
    mergers.share_class as series,
    mergers.date,
    'exchange_ratio' as field,
    mergers.exchange_ratio as value,
    mergers.absorbed_class as detail,
    mergers.delivery_id, mergers.line
from stretches
inner join mergers on stretches.source_class = mergers.share_class and stretches.from_day = mergers.date
where mergers.links and not stretches.is_origin
union all
select stretches.share_class, events.share_class, date, 'rate', rate, old_currency, delivery_id, line
from stretches
inner join fund_events as events on stretches.source_class = events.share_class
where events.type = 'currency_change';
