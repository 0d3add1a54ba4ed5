-- kind: intermediate
-- grain: class_number, label, from_day, from_delivery
-- One row per class and kind of price that counts for it. They are all its own, whatever it has absorbed (Annex VIII
-- point 19), and none from before a relaunch.
select
    terms.* replace (
        greatest(terms.from_day, ranges.first_date) as from_day,
        least(terms.until_day, month_end(ranges.last_month)) as until_day
    ),
    terms.from_day as accounts_from_day,
    ranges.class_number
from (
    select *, 'nav' as basis from price_terms
    union all
    select *, 'own' from own_terms
) as terms
inner join priips_ranges as ranges using (share_class, basis)
