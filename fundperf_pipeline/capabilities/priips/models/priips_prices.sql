-- kind: intermediate
-- grain: class_number, date
-- One row per class and day with a NAV that counts, adjusted, as far back as its samples reach.
with terms as (
    select priips_terms.*, month_end(ranges.first_priced_month - 2) as after_day
    from priips_terms
    inner join priips_ranges as ranges using (class_number)
),

priced as (
    select terms.class_number, nav.date, nav.nav * terms.to_class_units as price
    from nav
    inner join terms
        on
            nav.share_class = terms.share_class and coalesce(nav.currency, '') = terms.label
            and covers_price(terms, nav.date, nav.delivery_id) and nav.date > terms.after_day
    where near_batch(nav.share_class) and nav.nav is not null
),

set_aside as (
    select class_number, date
    from prepared.price_verdicts
    inner join priips_ranges using (share_class, basis)
    where verdict = 'set_aside'
),

factors as (
    select class_number, date, cumulative_factor
    from prepared.adjustment_factors
    inner join priips_ranges using (share_class, basis)
)

select priced.class_number, priced.date, priced.price * coalesce(factors.cumulative_factor, 1) as adjusted
from priced
anti join set_aside using (class_number, date)
asof left join factors on priced.class_number = factors.class_number and priced.date >= factors.date
