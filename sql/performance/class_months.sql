-- kind: intermediate
-- grain: series, as_of
-- One row per series of a class and month end of the batch, with its closing price's date or the reason for none.
select
    series.series, series.share_class, series.families, series.currency, series.converted_from, series.first_date,
    series.inception, series.life_from,
    points.day as as_of,
    points.position as month,
    points.price_date, points.reason
from points
inner join series using (series)
where
    series.subject = 'fund' and points.role = 'month_end' and points.day between series.from_month and series.until_day
