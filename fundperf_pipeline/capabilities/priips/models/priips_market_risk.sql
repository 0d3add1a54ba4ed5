-- kind: intermediate
-- grain: share_class, month
-- One row per reference point: the Cornish-Fisher value at risk over the recommended holding period (Annex II point
-- 12), its equivalent volatility (13), and the class of that (2), which is one higher on monthly prices (15).
select
    *,
    sigma * sqrt(n) * (-1.96 + 0.474 * skew / sqrt(n) - 0.0687 * excess_kurtosis / n + 0.146 * pow(skew, 2) / n)
    - pow(sigma, 2) * n / 2 as value_at_risk,
    case
        when withheld is null and value_at_risk <= 1.921
            then 100 * (sqrt(3.842 - 2 * value_at_risk) - 1.96) / sqrt(months / 12)
    end as vev,
    case
        when vev is not null then 1 + len(list_filter([0.5, 5, 12, 20, 30, 80], lambda bound: vev >= bound))
    end as vev_class,
    vev_class + cast(pricing = 'monthly' and vev_class < 7 as integer) as market_risk_class
from priips_horizons
where purpose = 'risk' and months = holding_months
