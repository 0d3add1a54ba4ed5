-- kind: intermediate
-- grain: sample, months
-- One row per sample and holding period that is shown (Annex IV points 32 to 34): its moments, and the trading periods
-- `n` in that holding period. Prices far sparser than `pricing` says would get the wrong runs and the wrong class.
with horizons as (
    select
        *,
        unnest(list_distinct([
            least(12, holding_months),
            case when holding_months >= 120 then 12 * cast(ceil(holding_months / 24) as integer) end,
            holding_months
        ])) as months
    from priips_samples
)

select
    horizons.* exclude (withheld),
    case when months % 12 = 0 then months // 12 || 'Y' else months || 'M' end as period,
    moments.* exclude (sample, short_deviation, long_deviation),
    case when months <= 12 then short_run else long_run end as run,
    case when months <= 12 then short_deviation else long_deviation end as stressed_volatility,
    coalesce(case when pricing = 'daily' then getvariable('priips_days_per_year') end, observations / years)
        as per_year,
    ceil(round(per_year * months / 12, 9)) as n,
    coalesce(
        horizons.withheld,
        case
            when observations / years < case pricing when 'daily' then 60 when 'weekly' then 20 end
                then because('sparse_prices', { 'pricing': pricing, 'count': cast(observations / years as integer) })
        end
    ) as withheld
from horizons
left join priips_moments as moments using (sample)
