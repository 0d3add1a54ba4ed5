-- One row per class of the batch, currency that it is converted to and closing price: the date and the sources of the
-- rate (SFAMA margin no. 25). Where a rate names no source, its file stands in.
with used as (
    select series.share_class, series.currency, points.price_date, rate_date, unnest(quotes) as cited
    from points
    inner join series using (series)
    inner join exchange_rates
        on series.converted_from = from_currency and series.currency = to_currency and price_date = exchange_rates.day
    where points.role in ('first', 'month_end') and points.day <= $as_of
)

select
    share_class,
    currency,
    price_date,
    rate_date,
    list_sort(list_distinct(list(coalesce(used.cited.source, parse_filename(deliveries.file))))) as sources,
    bool_or(used.cited.source is null) as lacks_source
from used
inner join deliveries on used.cited.delivery_id = deliveries.delivery_id
group by all
order by all
