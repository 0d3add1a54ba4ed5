-- kind: intermediate
-- needs: large_moves
-- grain: track, date
-- One row per move that is far outside its series' habit: the 90th percentile of the 250 moves before it, each scaled
-- to one day. Only earlier moves count, so it cannot widen its own limit, and a later price changes no verdict.
-- `most` is the limit in logs. With fewer than ten earlier moves, the kind of series gives the habit.
with habitual as not materialized (
    select
        track, number,
        number // 125 as block,
        abs(ln(move)) / sqrt(weekdays_between(previous_date, date)) as daily_size
    from moves
    where move between 1 / getvariable('step_factor') and getvariable('step_factor')
),

-- The 250 moves hold the whole block before the move's own, whose 26th largest is thus no more than the percentile.
-- That clears most large moves at the price of one pass.
blocks as (
    select track, block + 1 as block, max(daily_size, 26)[26] as least_habit
    from habitual
    semi join large_moves on habitual.track = large_moves.track and habitual.block = large_moves.number // 125 - 1
    group by track, habitual.block
),

uncleared as (
    select large_moves.*
    from large_moves
    left join blocks on large_moves.track = blocks.track and large_moves.number // 125 = blocks.block
    where size >= suspect_limit(weekdays, coalesce(least_habit, 0))
),

habits as (
    select wanted.track, wanted.number, quantile_cont(daily_size, 0.9) as habit
    from habitual
    inner join (
        select track, number, number // 125 - unnest([0, 1, 2]) as block from uncleared
    ) as wanted using (track, block)
    where wanted.number - habitual.number between 1 and 250
    group by all
    having count(*) >= 10
),

limited as (
    select
        uncleared.*,
        suspect_limit(weekdays, coalesce(habits.habit, case coalesce(tracks.asset_class, tracks.basis)
            when 'money_market' then 0
            when 'bonds' then 0.002
            when 'equities' then 0.0125
            when 'index' then 0.0125
            else 0.006
        end)) as most
    from uncleared
    inner join tracks using (track)
    left join habits using (track, number)
    where size >= most
)

select
    limited.*,
    case when abs(ln(limited.move * moves.move)) < least(most, size / 2) then moves.date end as taken_back_on
from moves
right join limited on moves.track = limited.track and moves.number = limited.number + 1  -- noqa: CV08
