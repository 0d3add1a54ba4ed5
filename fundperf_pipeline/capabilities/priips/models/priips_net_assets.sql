-- kind: intermediate
-- needs: costs
-- grain: class_number, month
-- One row per class with costs and month with prices: the sum of its valuation days' net assets, in today's currency.
-- Systems write 0 for net assets that they do not know.
with terms as (
    select * from priips_terms
    semi join costs using (share_class)
)

select
    terms.class_number,
    month_number(nav.date) as month,
    sum(nullif(nav.net_assets, 0) * terms.link_rate order by nav.date) as total,
    count(nullif(nav.net_assets, 0)) as days
from nav
inner join terms
    on
        nav.share_class = terms.share_class and coalesce(nav.currency, '') = terms.label
        and covers_price(terms, nav.date, nav.delivery_id)
anti join prepared.price_verdicts as verdicts
    on
        nav.share_class = verdicts.share_class and nav.date = verdicts.date and terms.basis = verdicts.basis
        and verdicts.verdict = 'set_aside'
where near_batch(nav.share_class)
group by all
