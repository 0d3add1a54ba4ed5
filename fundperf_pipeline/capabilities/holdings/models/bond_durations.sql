-- kind: intermediate
-- grain: share_class, as_of, portfolio, position
-- One row per bond of a month's holdings: its durations in years (OAK 9.7). Coupon dates run back from the maturity,
-- and the time to the next one is its part of the coupon period in actual days. A bond that is due has none.
with bonds as (
    select
        *,
        coalesce(coupons_per_year, 1) as frequency,
        12 // frequency as period_months,
        (month_number(maturity) - month_number(date)) // period_months as whole_periods,
        whole_periods + cast(maturity - to_months(whole_periods * period_months) > date as integer) as coupons_left,
        cast(maturity - to_months((coupons_left - 1) * period_months) as date) as next_coupon,
        cast(maturity - to_months(coupons_left * period_months) as date) as last_coupon,
        (next_coupon - date) / (next_coupon - last_coupon) as first_period,
        1 + yield_pct / 100 / frequency as period_growth
    from month_positions
    where is_bond and bond_lacks is null
),

payments as (
    select *, unnest(range(greatest(coupons_left, 1))) as number from bonds
),

discounted as (
    select
        *,
        (first_period + number) / frequency as years,
        (coupon_pct / frequency + case when number = coupons_left - 1 then 100 else 0 end)
        * exp(least(greatest(-number * ln(period_growth), -600), 600)) as present_value
    from payments
)

select
    share_class, as_of, portfolio, position, share, maturity, coupon_pct, frequency, yield_pct,
    case when maturity > date then sum(years * present_value) / sum(present_value) else 0 end as macaulay,
    macaulay / period_growth as modified,
    delivery_id, line
from discounted
group by
    share_class, as_of, portfolio, position, share, maturity, coupon_pct, frequency, yield_pct, date, period_growth,
    delivery_id, line
