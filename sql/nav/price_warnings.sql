-- kind: intermediate
-- grain: track, cause, date
-- One row per price that counts, but deserves a look.
with notable as (
    select
        moves.*, tracks.noun,
        date - previous_date > tracks.move_days as is_gap,
        price = previous_price and tracks.pricing in ('daily', 'weekly') and tracks.asset_class != 'money_market'
            as is_unchanged,
        abs(move - 1) > 0.01 and abs(move - usual_moves.mean) > 10 * usual_moves.deviation + 1e-9 as is_unusual,
        usual_moves.deviation
    from moves
    inner join tracks using (track)
    left join usual_moves on moves.track = usual_moves.track and month_of(moves.date) = usual_moves.month
    where tracks.is_class and (is_gap or is_unchanged or is_unusual)
),

unchanged_runs as (
    select track, noun, price, min(previous_date) as since, max(date) as date, count(*) + 1 as length
    from (
        select
            *,
            count(*) filter (where previous_date is distinct from last_unchanged)
                over (partition by track order by date)
                as run
        from (
            select *, lag(date) over (partition by track order by date) as last_unchanged
            from notable
            where is_unchanged and not is_gap
        )
    )
    group by track, noun, price, run
    having count(*) >= 9
),

warnings as (
    select
        track, date,
        because('gap', { 'noun': noun, 'since': previous_date, 'move': format('{:+.1f}', 100 * (move - 1)) }) as message
    from notable
    where is_gap
    union all
    select
        track, date,
        because('unusual_move', {
            'noun': noun, 'move': format('{:+.1f}', 100 * (move - 1)),
            'factor': format('{:.0f}', abs(move - 1) / greatest(deviation, 1e-8))
        })
    from notable
    anti join jumps using (track, date)
    anti join (select track, unnest([date, taken_back_on]) as date from outlying_moves) using (track, date)
    where is_unusual and deviation is not null and not is_gap
    union all
    select
        track, since,
        because('unchanged_prices', { 'noun': noun, 'price': spelled(price), 'count': length, 'last_day': date })
    from unchanged_runs
    union all
    select track, first_date, because('before_launch', { 'launch_date': launch_date })
    from price_ranges
    inner join tracks using (track)
    where launch_date - first_date > getvariable('launch_days')
    union all
    select track, price_date, because('early_closing', { 'noun': tracks.noun, 'last_day': last_business_day })
    from closing_prices
    inner join tracks using (track)
    where stands and price_date < last_business_day and tracks.is_class and tracks.pricing = 'daily'
    union all
    select track, price_date, because('early_last_level')
    from closing_prices
    inner join tracks using (track)
    inner join accepted_months using (track, month)
    where
        tracks.basis = 'index' and has_later_price and not stands and objection is null
        and len(accepted_months.dates) > 1
)

select track, tracks.feed, reason_code(message) as cause, date, prices.delivery_id, prices.line, message
from prices
inner join warnings using (track, date)
inner join tracks using (track)
where not (prices.confirmed and cause in ('unusual_move', 'unchanged_prices'))
