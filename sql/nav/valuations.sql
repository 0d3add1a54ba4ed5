-- kind: stored
-- step: prices
-- grain: share_class, basis, role, day
-- One row per series, role and day: the adjusted price (price x splits x reinvestment factors), and the latest doubt
-- on or before it. All figures are computed from these rows.
with doubts as (
    select * from price_verdicts
    where verdict = 'doubt'
),

priced as (
    select
        tracks.share_class, tracks.basis, days.*, prices.price,
        coalesce(terms.price_currency, index_currencies.currency) as price_currency,
        coalesce(terms.link_rate, 1) as link_rate
    from prices
    right join valuation_days as days  -- noqa: CV08
        on days.track = prices.track and days.price_date = prices.date
    inner join tracks on days.track = tracks.track
    left join index_currencies on days.track = index_currencies.track
    left join track_terms as terms on prices.terms_id = terms.terms_id
)

select
    priced.share_class, priced.basis, priced.role, priced.day, priced.price_date,
    priced.price * coalesce(factors.cumulative_factor, 1) as adjusted,
    priced.price_currency, priced.link_rate,
    doubts.reason as doubt,
    coalesce(priced.reason, undated.reason) as reason
from priced
asof left join adjustment_factors as factors
    on priced.share_class = factors.share_class and priced.basis = factors.basis and priced.price_date >= factors.date
asof left join doubts
    on priced.share_class = doubts.share_class and priced.basis = doubts.basis and priced.price_date >= doubts.date
left join doubts as undated
    on priced.share_class = undated.share_class and priced.basis = undated.basis and undated.date = beginning()
