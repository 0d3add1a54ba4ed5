-- kind: view
-- grain: share_class, date, portfolio, position
-- needs: holdings
-- large: yes
-- One row per class, day, portfolio and position, with its `share` of the whole portfolio: by market value with accrued
-- interest where every position has one in the same currency, else by the given weights. `fault` says why a portfolio
-- has no shares.
with listed as (
    select
        holdings.* exclude (currency) replace (coalesce(portfolio, 'fund') as portfolio),
        holdings.currency as value_currency,
        coalesce(holdings.currency, main_currency(first_class_rows.currency)) as valued_in,
        market_value + coalesce(accrued_interest, 0) as dirty_value,
        coalesce(maturity is not null or coupon_pct is not null or yield_pct is not null, false) as is_bond
    from holdings
    left join first_class_rows using (share_class)
    qualify
        row_number() over (
            partition by share_class, date, coalesce(holdings.portfolio, 'fund'), position
            order by holdings.delivery_id desc, holdings.line desc
        ) = 1
),

totalled as (
    select
        *,
        min(valued_in) filter (market_value is not null) over whole as one_currency,
        max(valued_in) filter (market_value is not null) over whole as other_currency,
        coalesce(one_currency = other_currency, true) and bool_and(dirty_value is not null) over whole as by_value,
        bool_and(weight is not null) over whole as by_weight,
        max([delivery_id, -line]) over whole as last_row,
        case when by_value then sum(dirty_value) over whole else sum(weight) over whole end as total
    from listed
    window whole as (partition by share_class, date, portfolio)
)

select
    * exclude (by_weight, last_row, valued_in, one_currency, other_currency),
    case
        when by_value and total < 1e-8 then 'worthless_portfolio'
        when by_value then null
        when not by_weight and one_currency != other_currency then 'portfolio_currencies'
        when not by_weight then 'mixed_portfolio'
        -- The tolerance leaves room for weights that were rounded.
        when abs(total - 1) > 0.001 then 'portfolio_weights'
    end as fault_code,
    case
        when fault_code is not null then because(fault_code, {
            'portfolio': portfolio, 'day': date, 'total': cited_number(total),
            'currency': one_currency, 'other': other_currency,
            'delivery_id': last_row[1], 'line': -last_row[2]
        })
    end as fault,
    case when fault is null then case when by_value then dirty_value else weight end / total end as share,
    case
        when is_bond
            then nullif(concat_ws(
                ' and ',
                case when maturity is null then 'maturity' end,
                case when coupon_pct is null then 'coupon_pct' end,
                case when yield_pct is null then 'yield_pct' end
            ), '')
    end as bond_lacks
from totalled
