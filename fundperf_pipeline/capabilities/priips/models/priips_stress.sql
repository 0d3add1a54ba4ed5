-- kind: intermediate
-- grain: share_class, month, months
-- One row per month end and holding period: what 1 becomes under stress (Annex IV points 19 and 20), before loads and
-- before it is held to the unfavourable scenario. z is the normal quantile of 1 % up to a year, and of 5 % beyond.
select
    *,
    cast(case when months <= 12 then -2.3263478740408408 else -1.6448536269514726 end as double) as z,
    z + (pow(z, 2) - 1) / 6 * skew / sqrt(n) + (pow(z, 3) - 3 * z) / 24 * excess_kurtosis / n
    - (2 * pow(z, 3) - 5 * z) / 36 * pow(skew, 2) / n as quantile,
    exp(stressed_volatility * sqrt(n) * quantile - pow(stressed_volatility, 2) * n / 2) as growth
from priips_horizons
where is_stressed
