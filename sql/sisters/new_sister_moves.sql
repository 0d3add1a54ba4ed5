-- kind: intermediate
-- needs: blamed_ratios
-- grain: share_class, price_date
-- One row per price that is blamed for leaving a sister's, with its likely cause. `amount` is the distribution that
-- would close the gap, per unit of whichever class has fallen behind.
with events as (
    select blamed.track, blamed.date, max(actions.delivery_id) as event_delivery
    from track_actions as actions
    inner join blamed_ratios as blamed
        on actions.track = blamed.track and actions.ex_date between blamed.previous_date + 1 and blamed.date
    group by all
),

diagnosed as (
    select
        blamed.*, tracks.share_class, tracks.currency, event_delivery,
        sisters.share_class as sister,
        if(log_move < 0, price, sister_price) * (exp(abs(log_move)) - 1) as amount,
        case
            when event_delivery is not null then 'sister_class.event'
            when taken_back_on is not null and is_odd then 'sister_class.spike'
            when taken_back_on is not null then 'sister_class.either_spike'
            when log_move < 0 then 'sister_class.distribution'
            when is_odd then 'sister_class'
            else 'sister_class.sisters_distribution'
        end as code
    from blamed_ratios as blamed
    inner join tracks using (track)
    inner join tracks as sisters on blamed.sister_track = sisters.track
    left join events on blamed.track = events.track and blamed.date = events.date
)

select
    share_class,
    date as price_date,
    previous_date,
    -- Where an event is reinvested at it, a price stays in every later return.
    case when event_delivery is null then taken_back_on end as taken_back_on,
    sister,
    exp(log_move) as move,
    most, delivery_id, line,
    greatest(delivery_id, sister_delivery, event_delivery) as newest_delivery,
    format('{:.10g}', price) as value,
    because(code, {
        'sister': sister, 'since': previous_date, 'new': spelled(price), 'move': signed_percent(exp(log_move) - 1),
        'limit': move_percent(exp(sign(log_move) * most) - 1), 'taken_back_on': diagnosed.taken_back_on,
        'amount': spelled(cast(format('{:.3g}', amount) as double)), 'currency': currency
    }) as message
from diagnosed
