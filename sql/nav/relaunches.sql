-- kind: intermediate
-- needs: fund_events
-- grain: share_class, from_day
-- One row per class of the batch and first price on or after a relaunch. Until that price comes, the relaunch waits.
with events as (
    select records.share_class, records.source_class, fund_events.date
    from fund_events
    inner join track_records as records
        on
            fund_events.share_class = records.source_class
            and fund_events.date between records.from_day and records.until_day
    semi join scope on records.share_class = scope.share_class
    where fund_events.type = 'relaunch'
),

first_prices as (
    select events.share_class, events.date, min(nav.date) as from_day
    from nav
    inner join events on nav.share_class = events.source_class and nav.date >= events.date
    group by events.share_class, events.date
)

select share_class, from_day, min(date) as relaunched_on
from first_prices
group by share_class, from_day
