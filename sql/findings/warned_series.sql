-- kind: view
-- grain: delivery_id, series
-- needs: finding_details where at_intake and severity = 'warning' and share_class is null and doubt is not null
-- One row per delivery with a warning about how it is read, and series with current rows from any version of its file.
with versions as (
    select own.delivery_id as warned, own.feed, others.delivery_id
    from history.deliveries as own
    semi join open_problems on own.delivery_id = open_problems.delivery_id and open_problems.severity = 'warning'
    inner join history.deliveries as others on file_key(own.file, own.lineage) = file_key(others.file, others.lineage)
),

delivered as (
    select series, date, delivery_id from series_rows
    union all
    select share_class, null, delivery_id from share_classes
)

select
    warned as delivery_id,
    series,
    coalesce(min(date), beginning()) as first_day,
    if(feed in ('nav', 'fx', 'index_levels'), max(date), forever()) as last_day
from delivered
inner join versions using (delivery_id)
group by warned, feed, series
