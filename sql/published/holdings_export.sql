-- One row per class, day and position of the group's own portfolio, as investors may ask for it (OAK 7).
select
    share_class,
    positions.date,
    positions.position,
    positions.name,
    positions.isin,
    positions.index as segment,
    positions.quantity,
    coalesce(former.currency, share_classes.currency) as currency,
    positions.market_value,
    positions.accrued_interest,
    100 * positions.share as weight_pct,
    positions.maturity,
    positions.coupon_pct,
    case when positions.is_bond then coalesce(positions.coupons_per_year, 1) end as coupons_per_year,
    positions.yield_pct
from positions
inner join share_classes using (share_class)
left join (
    select * rename (share_class as changed_class) from former_currencies
) as former on share_class = former.changed_class and positions.date between former.from_day and former.until_day
where positions.portfolio = 'fund'
