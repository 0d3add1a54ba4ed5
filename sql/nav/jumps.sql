-- kind: intermediate
-- grain: track, date
-- One row per move that is too large to be believed.
with large as (
    select
        moves.*, tracks.basis,
        greatest(move, 1 / move) as factor,
        -- Near parity an inverted quote is a small step, which leads to the reciprocal of the rate before. In a whole
        -- month a real rate can do that too.
        case
            when tracks.basis = 'fx' and date - previous_date <= getvariable('move_days')
                then factor > 1.05 and abs(ln(price * previous_price)) < ln(factor) / 4
            else false
        end as is_inverse
    from moves
    inner join tracks using (track)
    where date - previous_date <= tracks.move_days
),

doubted as (
    select *
    from large
    where
        case
            -- Money-market rates near zero do multiply overnight; only a fraction for a percentage is doubted.
            when basis = 'rate'
                then factor between 70 and 140 and (is_surely_percent(price) or is_surely_percent(previous_price))
            else factor >= getvariable('step_factor') or is_inverse
        end
)

select
    doubted.*,
    coalesce(event_days.split, 1) as split,
    coalesce(event_days.reinvested, 1) as reinvested,
    coalesce(event_days.paid, 0) as paid,
    prices.confirmed, prices.delivery_id, prices.line
from prices
inner join doubted using (track, date)
left join event_days using (track, date)
