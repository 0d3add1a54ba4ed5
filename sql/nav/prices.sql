-- kind: intermediate
-- grain: track, date
-- One row per track and day: the price in today's currency and unit, not yet adjusted or judged.
-- A listed class's SFAMA figures rest on its market price (margin no. 24).
with delivered as (
    select
        terms.track, nav.date,
        case terms.basis when 'market' then nav.market_price else nav.nav end * terms.to_class_units as price,
        nav.confirmed, terms.terms_id, nav.delivery_id, nav.line,
        nav.date >= terms.judged_from as is_judged
    from nav
    inner join track_terms as terms
        on
            nav.share_class = terms.source_class
            and coalesce(nav.currency, '') = terms.label
            and covers_price(terms, nav.date, nav.delivery_id)
    where near_batch(nav.share_class)
    union all
    select indices.track, date, level * in_main_units(levels.currency), confirmed, null, delivery_id, line, true
    from index_levels as levels
    inner join index_currencies as indices
        on levels.index = indices.share_class and main_currency(levels.currency) = indices.currency
    union all
    select tracks.track, date, rate, confirmed, null, delivery_id, line, true
    from fx
    inner join tracks on fx.base || '/' || fx.quote = tracks.share_class and tracks.basis = 'fx'
    union all
    select tracks.track, date, rate_pct, confirmed, null, delivery_id, line, true
    from rates
    inner join tracks on rates.currency = tracks.share_class and tracks.basis = 'rate'
)

select * replace (coalesce(confirmed, false) as confirmed)
from delivered
where price is not null
