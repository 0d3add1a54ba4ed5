-- kind: intermediate
-- needs: move_habits
-- grain: track, date
-- One row per move of a price, level or exchange rate that may be large enough to be suspect, and is no error, with its
-- series' `habit`. After a lone price that is set aside, it is the move from the price before that.
with candidates as (
    select track, date, price, previous_date, previous_price, number, move, habit
    from moves
    inner join move_habits using (track, number)
    anti join jumps using (track, date)
    union all
    select lone.track, next_date, next_price, previous_date, previous_price, move_habits.number, bridge, habit
    from lone_prices as lone
    inner join move_habits on lone.track = move_habits.track and lone.number + 1 = move_habits.number
    where not bridge_jumps
)

select candidates.*, weekdays_between(previous_date, date) as weekdays, abs(ln(move)) as size
from candidates
semi join tracks on candidates.track = tracks.track and tracks.basis != 'rate'
where case when move > 0 then abs(ln(move)) >= least_suspect(weekdays_between(previous_date, date)) end
