-- kind: intermediate
-- grain: track, date
-- One row per move of a price, level or exchange rate that is large enough to be suspect in the calmest series, and is
-- no error. After a lone price that is set aside, it is the move from the price before that.
with candidates as (
    select track, date, price, previous_date, previous_price, number, move
    from moves
    anti join jumps using (track, date)
    where move not between 0.971 and 1.03 or getvariable('step_factor') < 1.04
    union all
    select track, next_date, next_price, previous_date, previous_price, number + 1, bridge
    from lone_prices
    where not bridge_jumps
)

select candidates.*, weekdays_between(previous_date, date) as weekdays, abs(ln(move)) as size
from candidates
semi join tracks on candidates.track = tracks.track and tracks.basis != 'rate'
where case when move > 0 then abs(ln(move)) >= least_suspect(weekdays_between(previous_date, date)) end
