-- kind: view
-- grain: share_class, basis, date
-- needs: prepared.suspect_moves
-- One row per suspect move of a class that its benchmark makes too: at least half of it, and leaving no suspect rest.
-- Two sources then agree, so it also clears the `indices` between their two days. Currencies are left aside.
with legs as (
    select
        moves.share_class, moves.basis, moves.date, moves.move, moves.most, legs.index, legs.weight,
        weekday_of(weekday_number(moves.previous_date) - coalesce(benchmark_lag_days, 0)) as lagged_start,
        weekday_of(weekday_number(moves.date) - coalesce(benchmark_lag_days, 0)) as lagged_end,
        case when benchmark_lag_days > 0 then lagged_start else moves.previous_date end as start_day,
        case when benchmark_lag_days > 0 then lagged_end else moves.date end as end_day
    from prepared.suspect_moves as moves
    inner join first_class_rows using (share_class)
    inner join benchmark_legs as legs
        on moves.share_class = legs.share_class and moves.date between legs.valid_from and legs.valid_until
    where moves.basis in ('nav', 'market', 'own')
),

-- A monthly index may be dated on the weekend after the class's closing price.
levels as (
    select
        index, level, date,
        case when date = last_day(date) then weekday_of(weekday_number(date)) else date end as day
    from index_levels
    semi join legs using (index)
    qualify row_number() over (partition by index, day order by date) = 1
),

compared as (
    select
        legs.share_class, legs.basis, legs.date, legs.move, legs.most,
        ln(greatest(sum(weight * coalesce(ends.level / starts.level, 1)) / sum(weight), 1e-9)) as benchmark_move,
        list({ 'index': legs.index, 'after_day': starts.date, 'until_day': ends.date }) as indices
    from legs
    asof left join levels as starts on legs.index = starts.index and legs.start_day >= starts.day
    asof left join levels as ends on legs.index = ends.index and legs.end_day >= ends.day
    group by all
)

select share_class, basis, date, indices
from compared
where abs(ln(move) - benchmark_move) < least(most, abs(ln(move)) / 2)
