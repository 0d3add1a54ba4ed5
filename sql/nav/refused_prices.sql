-- kind: intermediate
-- grain: track, date
-- One row per track and day whose price, level or exchange rate was refused, and that has no other.
with refused as (
    select feed, series, day as date, delivery_id, line
    from open_problems
    where feed in ('nav', 'index_levels', 'fx') and severity = 'error' and not deleted
    union all
    select tracks.feed, tracks.share_class, errors.date, errors.delivery_id, errors.line
    from price_errors as errors
    inner join tracks using (track)
    where errors.cause = 'foreign_currency'
),

placed as (
    select tracks.track, tracks.basis, refused.*
    from tracks
    left join batch_records as records
        on tracks.share_class = records.share_class and tracks.is_own = records.is_own and tracks.is_class
    inner join refused
        on tracks.feed = refused.feed and coalesce(records.source_class, tracks.share_class) = refused.series
    where
        refused.date between greatest(tracks.life_from, tracks.kept_until, records.from_day)
        and least(tracks.life_until, tracks.termination_date, records.until_day)
)

select
    placed.track, placed.date,
    because('refused_price', {
        'basis': basis, 'series': series, 'day': placed.date, 'delivery_id': delivery_id, 'line': line
    }) as reason
from price_months
right join placed  -- noqa: CV08
    on price_months.track = placed.track and price_months.month = month_number(placed.date)
where list_contains(price_months.dates, placed.date) is not true
qualify row_number() over (partition by placed.track, placed.date order by delivery_id desc, line asc) = 1
