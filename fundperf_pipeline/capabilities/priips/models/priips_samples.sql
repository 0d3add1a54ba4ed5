-- kind: intermediate
-- grain: sample
-- One row per reference point and sample: the class's own, or one that is chained onto the benchmark. `pricing` is the
-- sample's. Its runs are of Annex IV point 18. The `path` of a class's own prices is its number with a minus.
with chosen as (
    select
        own.* replace (
            coalesce(chained.pricing, own.pricing) as pricing,
            coalesce(chained.start_date, own.start_date) as start_date,
            coalesce(chained.years, own.years) as years,
            coalesce(
                own.withheld,
                case
                    when own.years < own.least_years and chained.path is null then because(
                        'short_sample', { 'years': own.least_years, 'pricing': own.pricing, 'day': own.first_date }
                    )
                end,
                own.fault,
                chained.gap
            ) as withheld
        ),
        own.pricing as own_pricing,
        own.years as own_years,
        chained.own_returns, chained.grid, chained.first_step, chained.last_step,
        chained.path is not null as is_chained,
        coalesce(chained.path, -own.class_number) as path,
        coalesce(chained.first_day, own.start_date) as first_day,
        coalesce(chained.last_day, own.end_date) as last_day
    from priips_own_samples as own
    left join priips_chained_samples as chained using (class_number, purpose, month)
)

select
    cast(row_number() over (order by path, purpose, month) as integer) as sample,
    *,
    is_wanted and purpose = getvariable('priips_stress_sample') as is_stressed,
    case pricing when 'daily' then 21 when 'weekly' then 8 else 6 end as short_run,
    case pricing when 'daily' then 63 when 'weekly' then 16 else 12 end as long_run
from chosen
