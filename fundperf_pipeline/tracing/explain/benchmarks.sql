-- name: benchmark_levels
-- One row per series, day and index of its benchmark: the level as delivered, its weight and rate, and the day's link.
select
    legs.* exclude (anchors, doubt, fx_doubt),
    links.anchors, links.anchor, links.growth,
    coalesce(levels.level, cash.level) as delivered,
    levels.currency as label,
    levels.delivery_id, levels.line, exchange_rates.rate_date, exchange_rates.quotes,
    leg_growth(earlier, legs) as leg_growth,
    cash.rate_date as cash_date,
    cash.rate_pct as cash_rate_pct,
    cash.rate_level as cash_level,
    money_market_year(legs.own_currency) as own_year,
    money_market_year(legs.index_currency) as index_year,
    onward.closing_rate as onward_rate,
    onward.rate_date as onward_date,
    onward.quotes as onward_quotes
from leg_levels as legs
inner join series using (series)
inner join benchmark_links as links using (series, day)
left join index_levels as levels on legs.index = levels.index and legs.level_date = levels.date
left join benchmark_days as days using (series, day)
left join exchange_rates
    on
        legs.index_currency = exchange_rates.from_currency
        and legs.valued_in = exchange_rates.to_currency
        and legs.level_day = exchange_rates.day
left join leg_levels as earlier
    on
        legs.series = earlier.series and links.anchor = earlier.day
        and legs.valid_from = earlier.valid_from and legs.index = earlier.index
left join cash_levels as cash on legs.index = cash.index and legs.level_date = cash.date
left join exchange_rates as onward
    on legs.valued_in = onward.from_currency and days.valued_in = onward.to_currency and legs.day = onward.day
where legs.day <= series.until_day
order by legs.series, legs.day, legs.valid_from, legs.index;
