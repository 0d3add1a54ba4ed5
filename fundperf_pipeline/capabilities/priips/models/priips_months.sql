-- kind: intermediate
-- grain: class_number, month
-- One row per class and month end that is a reference point: its closing price, and its terms of that day. The
-- four-month rules carry a class forward, so the points run from three months before the first figures. The batch's are
-- `is_wanted`. After a relaunch a class has another `class_number`, and so nothing of its former life.
-- A holding period below a year that is no whole months has `holding_days`, and a fraction in `holding_months`.
with closings as (
    select
        valuations.share_class, valuations.basis,
        valuations.day as as_of,
        month_number(valuations.day) as month,
        valuations.price_date, valuations.doubt,
        valuations.reason as unclosed,
        cast(getvariable('priips_first_month') || '-01' as date) as first_month,
        valuations.day >= greatest(scope.from_month, first_month) as is_wanted
    from prepared.valuations
    inner join scope using (share_class)
    semi join class_standards as listed
        on valuations.share_class = listed.share_class and valuations.basis = listed.basis and standard = 'priips'
    where role = 'month_end' and day between first_month - interval 3 month and last_day(to_month)
)

select
    cast(dense_rank() over (order by closings.share_class, lives.life_from) as integer) as class_number,
    closings.* exclude (first_month, unclosed),
    terms.currency, terms.pricing, lives.first_date, lives.inception,
    12 * terms.holding_period_years as given_months,
    case
        when
            given_months < 0.95
            or given_months < 11.5 and abs(given_months - round(given_months)) > 0.05 and pricing in ('daily', 'weekly')
            then cast(round(365 * terms.holding_period_years) as integer)
    end as holding_days,
    coalesce(holding_days * 12 / 365, round(given_months)) as holding_months,
    -- Annex IV point 6.
    greatest(120, cast(holding_months as integer) + 60) as observed_months,
    coalesce(terms.example_amount, amounts.amount) as example_amount,
    case
        when terms.example_amount is null and amounts.amount is null
            then because('no_example_amount', { 'currency': terms.currency })
    end as lacks_amount,
    terms.front_load_pct, terms.front_load_basis, terms.management_fee_pct,
    1 - 1 / issue_price(terms) as entry_share,
    coalesce(terms.exit_load_pct, 0) as exit_load_pct,
    coalesce(terms.credit_risk_class, 1) as credit_risk_class,
    -- Annex II point 4(c).
    coalesce(case when terms.pricing = 'quarterly' then because('outside_category_2') end, unclosed) as withheld
from closings
inner join class_terms as terms on closings.share_class = terms.share_class and as_of between valid_from and valid_until
inner join lives
    on
        closings.share_class = lives.share_class and closings.basis = lives.basis
        and as_of between life_from and life_until
left join priips_example_amounts as amounts on terms.currency = amounts.currency
where terms.holding_period_years is not null
