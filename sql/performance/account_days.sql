-- kind: intermediate
-- grain: share_class, date
-- One row per class and valuation day that is not set aside: its net assets and NAV, in today's currency.
select
    nav.share_class, nav.date,
    nav.net_assets as delivered_net_assets,
    -- Systems write 0 for net assets that they do not know.
    nullif(nav.net_assets, 0) * terms.link_rate as net_assets,
    nav.nav as delivered_nav,
    nav.nav * terms.to_class_currency as nav,
    terms.price_currency, terms.link_rate, nav.delivery_id, nav.line
from nav
inner join account_terms as terms
    on
        nav.share_class = terms.share_class
        and coalesce(nav.currency, '') = terms.label
        and covers_price(terms, nav.date, nav.delivery_id)
anti join prepared.price_verdicts as verdicts
    on
        nav.share_class = verdicts.share_class and nav.date = verdicts.date
        and verdicts.basis = 'nav' and verdicts.verdict = 'set_aside'
where near_batch(nav.share_class)
