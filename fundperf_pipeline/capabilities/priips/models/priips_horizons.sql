-- kind: intermediate
-- grain: sample, months
-- One row per sample and holding period that is shown (Annex IV points 32 to 34): its moments, and the trading periods
-- `n` in that holding period. Prices far sparser than `pricing` says would get the wrong runs and the wrong class.
-- A monthly class that has prices twice a month is not one with only monthly data (Annex II points 9 and 15).
with horizons as (
    select
        *,
        unnest(list_distinct([
            least(12, holding_months),
            case when holding_months >= 120 then 12 * ceil(holding_months / 24) end,
            holding_months
        ])) as months
    from priips_samples
)

select
    horizons.* exclude (withheld) replace (
        if(pricing = 'monthly' and observations / years >= 20, 'twice a month', pricing) as pricing
    ),
    coalesce(
        holding_days || 'D', if(months % 12 = 0, cast(months / 12 as integer) || 'Y', cast(months as integer) || 'M')
    ) as period,
    moments.* exclude (sample, short_deviation, long_deviation),
    case when months <= 12 then short_run else long_run end as run,
    case when months <= 12 then short_deviation else long_deviation end as stressed_volatility,
    coalesce(case when pricing = 'daily' then getvariable('priips_days_per_year') end, observations / years)
        as per_year,
    if(holding_days is null, ceil(round(per_year * months / 12, 9)), greatest(round(per_year * months / 12), 1)) as n,
    case when own_years >= 0.25 then coalesce(own_returns, observations) / own_years end as own_per_year,
    coalesce(
        horizons.withheld,
        case
            when own_per_year < case own_pricing when 'daily' then 60 when 'weekly' then 20 end
                then because('sparse_prices', { 'pricing': own_pricing, 'count': cast(own_per_year as integer) })
        end
    ) as withheld
from horizons
left join priips_moments as moments using (sample)
