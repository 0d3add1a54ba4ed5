-- kind: stored
-- step: prices
-- grain: share_class, basis, date
-- One row per outlying move that is not confirmed, with its likely cause. A move that only takes back the one before is
-- none. `newest_delivery` is the last that it rests on. The view `suspects` drops those that a benchmark makes too.
-- A class's own record does not repeat a move of its NAVs.
with unconfirmed as (
    select outlying.*, prices.delivery_id, prices.line
    from prices
    inner join outlying_moves as outlying using (track, date)
    anti join outlying_moves as earlier on outlying.track = earlier.track and outlying.date = earlier.taken_back_on
    -- An event that cannot be applied explains its own move, and withholds the figures across it.
    anti join doubtful_events as events
        on outlying.track = events.track and events.date between outlying.previous_date + 1 and outlying.date
    where not prices.confirmed
),

rested as (
    select unconfirmed.*, greatest(unconfirmed.delivery_id, prices.delivery_id) as price_delivery
    from prices
    inner join unconfirmed on prices.track = unconfirmed.track and prices.date = unconfirmed.previous_date
),

events as (
    select unconfirmed.track, unconfirmed.date, max(actions.delivery_id) as event_delivery
    from track_actions as actions
    inner join unconfirmed
        on actions.track = unconfirmed.track and actions.ex_date between previous_date + 1 and unconfirmed.date
    group by all
),

diagnosed as (
    select
        rested.*, tracks.share_class, tracks.basis, tracks.feed, tracks.noun, event_delivery,
        coalesce(event_days.split, 1) as units,
        coalesce((price + event_days.paid) * reinvested / price - 1, 0) as yield,
        case
            when units != 1 and abs(ln(move / units / units)) < size / 2 then 'suspect_move.reversed_split'
            when units != 1 then 'suspect_move.split'
            when yield > 0 and abs(ln(move * (1 + yield / 100) / (1 + yield))) < size / 2 and tracks.currency = 'GBP'
                then 'suspect_move.pence'
            when yield > 0 and move < 1 and tracks.currency = 'GBP' then 'suspect_move.pounds'
            when yield > 0 then 'suspect_move.distribution'
            when taken_back_on is not null then 'suspect_move.spike'
            when not tracks.is_class then 'suspect_move.market'
            else 'suspect_move'
        end as code
    from rested
    inner join tracks using (track)
    left join event_days using (track, date)
    left join events using (track, date)
    where date >= tracks.kept_until
)

select
    share_class, basis, date, previous_date,
    -- Where an event is reinvested at it, a price stays in every later return.
    case when event_delivery is null then taken_back_on end as taken_back_on,
    move, most, feed, delivery_id, line,
    greatest(price_delivery, event_delivery) as newest_delivery,
    format('{:.10g}', price) as value,
    because(code, {
        'noun': noun, 'old': spelled(previous_price), 'since': previous_date, 'new': spelled(price),
        'move': format('{} %{}', signed_percent(move - 1), if(event_delivery is null, '', ' with its events')),
        'limit': move_percent(exp(sign(move - 1) * most) - 1), 'taken_back_on': diagnosed.taken_back_on
    }) as message
from diagnosed
qualify not (basis = 'own' and bool_or(basis = 'nav') over (partition by share_class, date))
