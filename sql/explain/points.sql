-- One row per series and valuation: the factors that lead from its price to its value, and the quotes of its rate.
select
    points.*,
    valuations.price_currency,
    coalesce(factors.cumulative_factor, 1) as cumulative_factor,
    points.scale / valuations.link_rate as unlinking,
    exchange_rates.rate_date,
    exchange_rates.quotes
from points
inner join series using (series)
inner join prepared.valuations
    on
        series.share_class = valuations.share_class and series.basis = valuations.basis
        and points.role = valuations.role and points.day = valuations.day
asof left join (
    select stored.* from prepared.adjustment_factors as stored
    semi join scope using (share_class)
) as factors
    on series.share_class = factors.share_class and series.basis = factors.basis and points.price_date >= factors.date
left join exchange_rates
    on
        valuations.price_currency = exchange_rates.from_currency
        and points.valued_in = exchange_rates.to_currency
        and points.price_date = exchange_rates.day
where points.day <= series.until_day
