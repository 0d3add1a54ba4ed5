-- kind: intermediate
-- grain: track, month
-- One row per class's track and month with moves. `moves`, `total` and `squares` are running sums, from the track's
-- start, of the returns that are neither doubted nor across a gap. `last_change` numbers the last new price.
with monthly as (
    select
        track,
        month_of(date) as month,
        max(date) as last_date,
        max(number) as last_number,
        max(case when price != previous_price then number end) as last_change,
        count(usual) as moves,
        sum(usual) as total,
        sum(usual * usual) as squares
    from (
        select
            moves.*,
            case
                when
                    date - previous_date <= tracks.move_days
                    and move between 1 / getvariable('step_factor') and getvariable('step_factor')
                    then move - 1
            end as usual
        from moves
        inner join tracks using (track)
        where tracks.is_class
    )
    group by all
    union all
    select tracks.track, month_of(judged_from), judged_from, 1, null, states.moves, states.total, states.squares
    from prepared.price_states as states
    inner join tracks using (share_class, judged_from)
)

select
    * replace (
        cast(sum(moves) over so_far as integer) as moves,
        coalesce(sum(total) over so_far, 0) as total,
        coalesce(sum(squares) over so_far, 0) as squares
    )
from monthly
window so_far as (partition by track order by month rows unbounded preceding)
