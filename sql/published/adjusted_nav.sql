-- kind: view
-- grain: share_class, basis, date
-- large: yes
-- One row per class, kind of price and day: the price that counts, its cumulative factor, and the adjusted price.
-- Two days can be compared only if they carry the same `doubt`, the latest one on or before them.
with tracked as (
    select price_terms.*, ranges.basis, ranges.currency
    from price_terms
    inner join prepared.track_ranges as ranges using (share_class)
    where ranges.basis in ('nav', 'market')
),

priced as (
    select
        terms.share_class, terms.basis, nav.date, terms.currency,
        case terms.basis when 'market' then nav.market_price else nav.nav end * terms.to_class_units as price,
        case terms.basis when 'market' then 'market_price' else 'nav' end as field,
        delivery_of(field, nav.kept_from, nav.delivery_id) as delivery_id,
        line_of(field, nav.kept_from, nav.line) as line
    from nav
    inner join tracked as terms
        on
            nav.share_class = terms.source_class
            and coalesce(nav.currency, '') = terms.label
            and covers_price(terms, nav.date, nav.delivery_id)
    anti join prepared.price_verdicts as verdicts
        on
            terms.share_class = verdicts.share_class and terms.basis = verdicts.basis and nav.date = verdicts.date
            and verdicts.verdict = 'set_aside'
)

select
    priced.share_class, priced.basis, priced.date, priced.currency, priced.price,
    coalesce(factors.cumulative_factor, 1) as factor,
    priced.price * coalesce(factors.cumulative_factor, 1) as adjusted,
    doubts.doubt, priced.delivery_id, priced.line
from priced
asof left join prepared.adjustment_factors as factors
    on priced.share_class = factors.share_class and priced.basis = factors.basis and priced.date >= factors.date
asof left join (
    select *, sentence(reason) as doubt from prepared.price_verdicts
    where verdict = 'doubt'
) as doubts on priced.share_class = doubts.share_class and priced.basis = doubts.basis and priced.date >= doubts.date
where priced.price is not null
