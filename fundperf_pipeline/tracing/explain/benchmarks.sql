-- name: benchmark_levels
-- One row per series, day and index of its benchmark: the level as delivered, its weight and rate, and the day's link.
select
    legs.* exclude (anchors, doubt, fx_doubt),
    links.anchors, links.anchor, links.growth,
    levels.level as delivered,
    levels.currency as label,
    levels.delivery_id, levels.line, exchange_rates.rate_date, exchange_rates.quotes
from leg_levels as legs
inner join series using (series)
inner join benchmark_links as links using (series, day)
left join index_levels as levels on legs.index = levels.index and legs.level_date = levels.date
left join benchmark_days as days using (series, day)
left join exchange_rates
    on
        legs.index_currency = exchange_rates.from_currency
        and days.valued_in = exchange_rates.to_currency
        and legs.level_day = exchange_rates.day
where legs.day <= series.until_day
order by legs.series, legs.day, legs.valid_from, legs.index;
