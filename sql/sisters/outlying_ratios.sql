-- kind: intermediate
-- needs: ratio_habits
-- grain: track, sister_track, date
-- One row per track, sister and move of the ratio of their adjusted prices that is far outside the ratio's habit, as in
-- outlying_moves. A move that only takes back the one before is none. Each pair's move has a row for either side.
with limited as (
    select
        pair, pairs.track, pairs.sister_track, log_move,
        day_of(previous_day) as previous_date,
        day_of(day) as date,
        sister_limit(weekdays_between(previous_date, date), coalesce(habit, pairs.assumed_habit)) as most,
        case
            when abs(log_move + next_log_move) < least(most, abs(log_move) / 2) and next_day - day <= sister_near_days()
                then day_of(next_day)
        end as taken_back_on
    from ratio_habits
    inner join sister_pairs as pairs using (pair)
    where abs(log_move) >= most and day - previous_day <= pairs.reach
),

outlying as (
    select limited.* from limited
    anti join limited as earlier on limited.pair = earlier.pair and limited.date = earlier.taken_back_on
)

select track, sister_track, previous_date, date, taken_back_on, log_move, most from outlying
union all
select sister_track, track, previous_date, date, taken_back_on, -log_move, most from outlying
