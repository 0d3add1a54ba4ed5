-- kind: view
-- grain: finding
-- needs: prepared.suspect_moves
-- needs: prepared.price_findings where cause = 'before_launch'
-- needs: open_problems where is_suspect_cause(cause)
-- needs: waiting_rows
-- One row per case of suspect data. It bears on the `series` in its `feed`, between `first_day` and `last_day`.
-- The id is made of what is suspect, not of its file and line, so an acknowledgement survives a resent file.
-- A query that `adds_to` it gives the columns of a finding, and a `mark` if more than its `value` may change.
with shared as materialized (
    select * from shared_moves
),

shared_legs as (
    select unnest(indices, recursive := true) from shared
),

moves as (
    select
        moves.* exclude (replaced_in, previous_date, move, most),
        'suspect_move' as cause,
        concat(moves.basis, format('{:.4f}', move)) as mark,
        abs(ln(move)) / most as gravity,
        -- A monthly level or rate serves any closing price of its month.
        case when moves.basis in ('index', 'fx') and moves.date - previous_date > 7 then month_of(moves.date) end
            as first_day,
        taken_back_on - 1 as last_day
    from prepared.suspect_moves as moves
    anti join shared using (share_class, basis, date)
    anti join shared_legs as legs
        on moves.basis = 'index' and moves.share_class = legs.index and moves.date between after_day + 1 and until_day
),

found as (
    select * from moves
    union all by name
    select
        feed, cause, share_class, date, delivery_id, line, message, written_in,
        -- Only a period that starts before the launch rests on them.
        coalesce(greatest(date, launches.launch_date - 1), date) as last_day
    from prepared.price_findings
    left join (select share_class, launch_date from first_class_rows) as launches using (share_class)
    where cause = 'before_launch'
    union all by name
    select
        feed, cause,
        series as share_class,
        day as date,
        delivery_id, line, value, message,
        concat(detail, amount) as mark,
        case when feed in ('share_classes', 'benchmarks') then forever() end as last_day,
        true as at_intake
    from open_problems
    where is_suspect_cause(cause)
    union all by name
    select feed, cause, share_class, delivery_id, line, message, first_day, alike as series
    from waiting_rows
    where alike is not null
    {{ additions }}
),

worded as (
    select
        coded.* exclude (cause, message),
        coalesce(coded.cause, entries.cause, code) as cause,
        finding_message(coded, entries.wording) as message
    from (select *, terms_of(message) as terms, terms ->> 'code' as code from found) as coded
    left join finding_catalogue() as entries using (code)
)

select distinct on (finding)
    left(md5(concat_ws('|', cause, feed, share_class, case when cause != 'not_euribor' then date end, value, mark)), 10)
        as finding,
    feed, cause, share_class, date, delivery_id, line, value, message, gravity, basis,
    coalesce(at_intake, false) as at_intake,
    coalesce(series, [share_class]) as series,
    coalesce(first_day, date, beginning()) as first_day,
    coalesce(last_day, date, forever()) as last_day,
    taken_back_on,
    coalesce(newest_delivery, delivery_id) as newest_delivery
from worded
order by finding, delivery_id, line
