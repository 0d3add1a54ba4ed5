-- kind: intermediate
-- grain: series, day
-- One row per series with a hedged leg and day: the money-market rate of the class's own currency, which is the one
-- hedged into, and the `onward` rate from that into the series'. So the leg is converted as the fund is.
with hedged as (
    select distinct share_class from benchmark_legs
    where benchmark_legs.hedged
)

select
    days.series, days.day,
    money_market.rate_pct as own_rate_pct,
    case
        when own_currency = valued_in then 1
        when days.closes then exchange_rates.closing_rate
        else exchange_rates.rate
    end as onward_rate,
    days.scale / days.link_rate * onward_rate as onward,
    money_market.doubt as rate_doubt,
    exchange_rates.doubt as fx_doubt,
    case
        when onward is null then coalesce(exchange_rates.reason, no_exchange_rate(own_currency, valued_in, days.day))
    end as missing
from benchmark_days as days
semi join hedged using (share_class)
left join money_market on days.own_currency = money_market.currency and days.day = money_market.day
left join exchange_rates
    on
        days.own_currency = exchange_rates.from_currency and days.valued_in = exchange_rates.to_currency
        and days.day = exchange_rates.day
