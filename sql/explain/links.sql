-- One row per class and event that links its earlier prices to today's unit and currency (SFAMA margin nos. 59-63).
with stretches as (
    select track_records.* from track_records
    semi join scope using (share_class)
)

select
    stretches.share_class,
    mergers.share_class as series,
    mergers.date,
    'exchange_ratio' as field,
    mergers.exchange_ratio as value,
    mergers.absorbed_class as detail,
    mergers.delivery_id,
    mergers.line
from stretches
inner join mergers on stretches.source_class = mergers.share_class and stretches.from_day = mergers.date
where mergers.links and not stretches.is_origin
union all
select stretches.share_class, events.share_class, date, 'rate', rate, old_currency, delivery_id, line
from stretches
inner join fund_events as events on stretches.source_class = events.share_class
where events.type = 'currency_change'
