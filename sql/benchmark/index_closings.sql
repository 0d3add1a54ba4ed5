-- kind: intermediate
-- grain: series, index, month
-- One row per series, index that its holdings, benchmark or indicative history name, and month: the index's closing
-- level in the series' currency, at the rate of the level's own date.
with named as (
    select distinct series.series, series.currency, used_indices.index
    from series
    inner join used_indices using (share_class)
    where
        series.subject = 'fund'
        and series.share_class in (
            select others.share_class from used_indices as others
            where others.named_in != 'benchmarks'
        )
)

select
    named.series, named.index,
    month_number(closings.day) as month,
    closings.price_date,
    closings.price_currency as index_currency,
    levels.level,
    case when closings.price_currency = named.currency then 1 else exchange_rates.closing_rate end as exchange_rate,
    closings.adjusted * exchange_rate as value,
    closings.doubt,
    exchange_rates.doubt as fx_doubt,
    coalesce(
        because('unclosed_index', { 'series': named.index }) || chr(10) || closings.reason,
        exchange_rates.reason,
        case when exchange_rate is null then no_exchange_rate(price_currency, named.currency, price_date) end
    ) as reason,
    levels.delivery_id, levels.line
from named
inner join prepared.valuations as closings
    on named.index = closings.share_class and closings.basis = 'index' and closings.role = 'month_end'
left join index_levels as levels on named.index = levels.index and closings.price_date = levels.date
left join exchange_rates
    on
        closings.price_currency = exchange_rates.from_currency and named.currency = exchange_rates.to_currency
        and closings.price_date = exchange_rates.day
