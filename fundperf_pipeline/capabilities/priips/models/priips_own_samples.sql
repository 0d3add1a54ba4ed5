-- kind: intermediate
-- grain: class_number, purpose, month
-- One row per reference point and sample of its prices: from the closing price 60 months back, or from the first price
-- (Annex II points 9 and 10). By a setting, the stress scenario has a longer one. `fault` is of the prices in it.
with wanted as (
    select *, 'risk' as purpose, month - 60 as start_month from priips_months
    union all
    select *, 'scenarios', month - observed_months from priips_months
    where is_wanted and getvariable('priips_stress_sample') = 'scenarios'
),

valued as (
    select class_number, role, month_number(day) as month, price_date, doubt, valuations.reason
    from prepared.valuations
    inner join priips_ranges using (share_class, basis)
    where role in ('month_end', 'first') and day >= first_date
),

unpriced as (
    select * from valued
    where reason_code(reason) = 'no_price_in_month'
),

started as (
    select
        *,
        start_month < month_number(first_date) as is_young,
        greatest(start_month, month_number(first_date)) as first_month
    from wanted
)

select
    started.* exclude (price_date, doubt),
    starts.price_date as start_date,
    started.price_date as end_date,
    (started.month - first_month) / 12
    + case when is_young then coalesce(first_closings.price_date, last_day(first_date)) - first_date else 0 end / 365.25
        as years,
    case pricing when 'daily' then 2 when 'weekly' then 4 else 5 end as least_years,
    coalesce(
        starts.reason,
        case when unpriced.month > first_month then unpriced.reason end,
        spanned(starts.doubt, started.doubt)
    ) as fault
from started
left join valued as starts
    on
        started.class_number = starts.class_number and first_month = starts.month
        and starts.role = case when is_young then 'first' else 'month_end' end
left join valued as first_closings
    on
        started.class_number = first_closings.class_number and first_month = first_closings.month
        and first_closings.role = 'month_end'
asof left join unpriced on started.class_number = unpriced.class_number and started.month >= unpriced.month
