-- kind: intermediate
-- grain: point
-- One row per series and valuation: the adjusted price in the series' currency, at the rate of the price's own date
-- (SFAMA margin no. 25). `position` orders month ends by month, and tells the other roles apart by day.
with valued as (
    select
        series.series, series.currency, valuations.*,
        case when series.converted_from is null then valuations.price_currency else series.currency end as valued_in,
        case when series.converted_from is null then valuations.link_rate else 1 end as scale
    from batch_valuations as valuations
    inner join series
        on
            valuations.share_class = series.share_class and valuations.basis = series.basis
            and valuations.day between series.life_from and series.life_until
),

closings as (
    select series, price_date from valued
    where role = 'month_end' and valued_in != price_currency
)

select
    cast(row_number() over () as integer) as point,
    valued.series, valued.role, valued.day,
    case valued.role
        when 'month_end' then month_number(valued.day) when 'first' then 0 else valued.day - beginning()
    end
        as position,
    valued.price_date,
    valued.price_currency as own_currency,
    valued.link_rate,
    -- Before a change of currency, a class's own series is in the former currency, linked at a fixed rate.
    valued.valued_in,
    valued.scale,
    case
        when valued_in = price_currency then 1
        when closings.series is not null then exchange_rates.closing_rate
        else exchange_rates.rate
    end as exchange_rate,
    case when valued.reason is null then adjusted * (scale / link_rate) * exchange_rate end as value,
    valued.doubt,
    exchange_rates.doubt as fx_doubt,
    coalesce(
        valued.reason,
        exchange_rates.reason,
        case when exchange_rate is null then no_exchange_rate(price_currency, valued_in, price_date) end
    ) as reason
from valued
left join closings using (series, price_date)
left join exchange_rates
    on
        valued.price_currency = exchange_rates.from_currency
        and valued.valued_in = exchange_rates.to_currency
        and valued.price_date = exchange_rates.day
