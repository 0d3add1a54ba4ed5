-- kind: intermediate
-- needs: large_moves
-- grain: track, date
-- One row per move that is far outside its series' habit: the 90th percentile of the 250 moves before it, each scaled
-- to one day. Only earlier moves count, so it cannot widen its own limit, and a later price changes no verdict.
-- `most` is the limit in logs. With fewer than ten earlier moves, the kind of series gives the habit.
with limited as (
    select
        large_moves.* exclude (habit),
        suspect_limit(weekdays, coalesce(habit, assumed_habit(coalesce(tracks.asset_class, tracks.basis)))) as most
    from large_moves
    inner join tracks using (track)
    where size >= most
)

select
    limited.*,
    case when abs(ln(limited.move * moves.move)) < least(most, size / 2) then moves.date end as taken_back_on
from moves
right join limited on moves.track = limited.track and moves.number = limited.number + 1  -- noqa: CV08
