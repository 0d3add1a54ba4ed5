-- kind: stored
-- step: prices
-- grain: share_class, cause, date, delivery_id, line, message
-- One row per finding on the batch's prices and events. A class's own record does not repeat one of its NAVs'.
with found as (
    select 'error' as severity, * from price_errors
    union all by name
    select 'warning' as severity, * from price_warnings
    union all by name
    select 'warning' as severity, * from event_warnings
    union all by name
    select 'warning' as severity, * from rate_warnings
    union all by name
    select 'warning' as severity, * from rounding_warnings
    union all by name
    select 'warning' as severity, * from week_warnings
    union all by name
    select 'warning' as severity, * from closing_warnings
    union all by name
    select 'warning' as severity, * from month_end_warnings
)

select distinct tracks.share_class, severity, found.feed, cause, date, delivery_id, line, message
from found
inner join tracks using (track)
where date >= tracks.kept_until
qualify not (is_own and bool_or(basis = 'nav') over (partition by tracks.share_class, cause, date))
