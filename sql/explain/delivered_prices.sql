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
        terms.to_class_units,
        terms.price_currency,
        prices.price,
        prices.delivery_id,
        prices.line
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
inner join used on levels.index = used.source and levels.date = used.date and used.basis = 'index'
