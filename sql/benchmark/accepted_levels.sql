-- kind: intermediate
-- grain: index, date
-- One row per index that the batch uses and day with a level that counts, with the latest doubt on or before it.
-- `stop` is the index's next row of market_stops: from that day on, the level stands in for no other.
with verdicts as (
    select * from prepared.price_verdicts
    where basis = 'index'
),

used as (
    select ranges.share_class as index, ranges.currency
    from prepared.track_ranges as ranges
    where
        ranges.basis = 'index'
        and ranges.share_class in (select used_indices.index from used_indices semi join scope using (share_class))
),

accepted as (
    select levels.index, levels.date, level * in_main_units(levels.currency) as level, used.currency, delivery_id, line
    from index_levels as levels
    inner join used on levels.index = used.index and main_currency(levels.currency) = used.currency
    anti join verdicts
        on levels.index = verdicts.share_class and levels.date = verdicts.date and verdicts.verdict = 'set_aside'
)

select accepted.*, doubts.reason as doubt, stop
from accepted
asof left join (
    select * from verdicts
    where verdict = 'doubt'
) as doubts on accepted.index = doubts.share_class and accepted.date >= doubts.date
asof left join (
    select * from market_stops
    where basis = 'index'
) as stop on accepted.index = stop.series and accepted.date < stop.day
