-- One row per delivery in force that may have passed over a row for an unsettled key.
select live_deliveries.*
from live_deliveries
where
    feed = $feed and rows_passed_over > 0 and delivery_id != $staged_id
    and exists (
        select 1 from unsettled_keys as staged
        where coalesce({{ day }} between live_deliveries.first_day and live_deliveries.last_day, true)
    )
