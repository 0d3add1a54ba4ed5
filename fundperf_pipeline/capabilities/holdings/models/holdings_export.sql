-- kind: view
-- grain: share_class, date, position
-- needs: holdings
-- large: yes
-- One row per class, day and position of the group's own portfolio, as investors may ask for it (OAK 7).
-- `reason` says why the list may be incomplete, and so has no weights.
with checked as (
    select
        positions.*,
        coalesce((
            select min(refused.reason) from refused_rows as refused
            where
                refused.feed = 'holdings' and refused.share_class = positions.share_class
                and coalesce(refused.day = positions.date, true)
        ), positions.fault) as reason
    from positions
    where positions.portfolio = 'fund'
)

select
    share_class, positions.date, positions.position, positions.name, positions.isin,
    positions.index as segment,
    positions.quantity,
    coalesce(positions.value_currency, former.currency, first_class_rows.currency) as currency,
    positions.market_value, positions.accrued_interest,
    case when positions.reason is null then 100 * positions.share end as weight_pct,
    positions.maturity, positions.coupon_pct,
    case when positions.is_bond then coalesce(positions.coupons_per_year, 1) end as coupons_per_year,
    positions.yield_pct,
    sentence(positions.reason) as reason
from checked as positions
inner join first_class_rows using (share_class)
left join (
    select * rename (share_class as changed_class) from former_currencies
) as former on share_class = former.changed_class and positions.date between former.from_day and former.until_day
