-- name: prices
-- One row per track of a class and price up to the batch's last month: as delivered, and whether it is set aside.
select
    terms.basis, terms.source_class, terms.price_currency, terms.to_class_units, nav.date,
    case terms.basis when 'market' then nav.market_price else nav.nav end as delivered,
    nav.currency as label,
    sentence(verdicts.reason) as set_aside,
    nav.delivery_id, nav.line
from prices
inner join track_terms as terms using (terms_id)
inner join scope on terms.share_class = scope.share_class
inner join nav on terms.source_class = nav.share_class and prices.date = nav.date
left join price_verdicts as verdicts
    on
        terms.share_class = verdicts.share_class and terms.basis = verdicts.basis and prices.date = verdicts.date
        and verdicts.verdict = 'set_aside'
where near_batch(nav.share_class) and nav.date <= last_day(scope.to_month)
order by terms.basis, nav.date;
