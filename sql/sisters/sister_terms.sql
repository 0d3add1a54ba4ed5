-- kind: intermediate
-- needs: sister_classes
-- grain: terms_id
-- One row per kind of price that is compared with a sister's: a class's own NAVs in today's currency. An absorbed
-- history belongs to another class, and a former currency moves with its exchange rate.
select
    terms.terms_id, terms.track, terms.from_day,
    sister_prices_from(scope.sisters_from, sister_classes.pricing) as read_from
from track_terms as terms
inner join sister_classes using (share_class)
inner join scope using (share_class)
where terms.basis = 'nav' and terms.source_class = terms.share_class and terms.price_currency = sister_classes.currency
