-- name: nearby_prices
-- One row per series and price within ten days of a period's start or end: adjusted, in the series' currency.
with period_ends as (
    select series, start_date as day from periods
    union
    select series, end_date from periods
),

near as (
    select distinct series, day + cast(unnest(range(-10, 11)) as integer) as date from period_ends
)

select
    near.series, near.date,
    prices.price * coalesce(factors.cumulative_factor, 1) * case
        when series.converted_from is null then 1
        when terms.price_currency = series.currency then 1 / terms.link_rate
        else exchange_rates.rate / terms.link_rate
    end as value
from near
inner join series using (series)
inner join tracks using (share_class, basis)
inner join prices using (track, date)
left join track_terms as terms using (terms_id)
asof left join adjustment_factors as factors
    on series.share_class = factors.share_class and series.basis = factors.basis and near.date >= factors.date
left join exchange_rates
    on
        terms.price_currency = exchange_rates.from_currency
        and series.currency = exchange_rates.to_currency
        and near.date = exchange_rates.day
where value is not null
order by near.series, near.date;
