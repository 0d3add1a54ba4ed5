-- kind: intermediate
-- grain: class_number, month
-- One row per class and month end that is a reference point: its closing price, and its terms of that day. The
-- four-month rules carry a class forward, so the points run from three months before the first figures. The batch's are
-- `is_wanted`. After a relaunch a class has another `class_number`, and so nothing of its former life.
with closings as (
    select
        valuations.share_class,
        valuations.day as as_of,
        month_number(valuations.day) as month,
        valuations.price_date, valuations.doubt,
        valuations.reason as unclosed,
        cast(getvariable('priips_first_month') || '-01' as date) as first_month,
        valuations.day >= greatest(scope.from_month, first_month) as is_wanted
    from prepared.valuations
    inner join scope using (share_class)
    where basis = 'nav' and role = 'month_end' and day between first_month - interval 3 month and last_day(to_month)
)

select
    cast(dense_rank() over (order by closings.share_class, lives.life_from) as integer) as class_number,
    closings.* exclude (first_month, unclosed),
    terms.currency, terms.pricing, lives.first_date,
    cast(round(12 * terms.holding_period_years) as integer) as holding_months,
    -- Annex IV point 6.
    greatest(120, holding_months + 60) as observed_months,
    terms.front_load_pct, terms.management_fee_pct,
    coalesce(terms.exit_load_pct, 0) as exit_load_pct,
    coalesce(terms.credit_risk_class, 1) as credit_risk_class,
    -- Annex II point 4(c).
    coalesce(case when terms.pricing = 'quarterly' then because('outside_category_2') end, unclosed) as withheld
from closings
inner join class_terms as terms on closings.share_class = terms.share_class and as_of between valid_from and valid_until
inner join lives on closings.share_class = lives.share_class and as_of between life_from and life_until
where lives.basis = 'nav' and list_contains(terms.standards, 'priips') and holding_months > 0
