-- kind: intermediate
-- needs: fund_events
-- grain: share_class, is_own, from_day
-- One row per class of the batch and first price on or after a relaunch. Until that price comes, the relaunch waits.
with events as (
    select records.share_class, records.is_own, records.source_class, fund_events.date
    from fund_events
    inner join batch_records as records
        on
            fund_events.share_class = records.source_class
            and fund_events.date between records.from_day and records.until_day
    where fund_events.type = 'relaunch'
),

first_prices as (
    select events.share_class, events.is_own, events.date, min(nav.date) as from_day
    from nav
    inner join events on nav.share_class = events.source_class and nav.date >= events.date
    group by all
)

select share_class, is_own, from_day, min(date) as relaunched_on
from first_prices
group by all
