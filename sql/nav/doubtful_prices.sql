-- kind: intermediate
-- needs: jumps
-- grain: track, date, verdict
-- One row per price that is set aside, and per step that withholds the figures across it, with its likely cause.
-- Nothing is repaired by guessing. A step by about a power of ten is first of all a slipped decimal point.
with steps as (
    select
        jumps.* replace (
            coalesce(lone.previous_date, jumps.previous_date) as previous_date,
            coalesce(lone.previous_price, jumps.previous_price) as previous_price,
            coalesce(lone.bridge, jumps.move) as move
        )
    from jumps
    anti join lone_prices as itself using (track, date)
    left join lone_prices as lone on jumps.track = lone.track and jumps.date = lone.next_date
    where not jumps.confirmed and coalesce(lone.bridge_jumps, true)
),

judged as (
    select *, 'step' as verdict from steps
    union all by name
    select *, 'set_aside' as verdict from lone_prices
    where not confirmed
),

last_dates as (
    select track, max(last_date) as last_date from price_months
    group by track
),

diagnosed as (
    select
        judged.*, tracks.share_class,
        greatest(move, 1 / move) as size,
        abs(size / 100 - 1) < 0.15 as is_hundredfold,
        pow(10, round(log10(size))) as power_of_ten,
        size > 5 and abs(size / power_of_ten - 1) < 0.15 as is_power_of_ten,
        case
            when judged.basis = 'rate' then 'fraction'
            when judged.basis = 'fx' and is_hundredfold then 'per_hundred'
            when judged.basis = 'fx' and abs(ln(price * previous_price)) < ln(size) / 4 then 'inverted'
            when judged.basis = 'index' and verdict = 'step' then if(is_power_of_ten, 'slipped_level', 'rebased')
            when split != 1 then 'wrong_split'
            when reinvested > 1.2 then 'wrong_reinvestment'
            when paid > 0.2 * price then 'wrong_distribution'
            when is_hundredfold then 'hundredfold'
            when verdict = 'set_aside' or not tracks.is_class
                then if(is_power_of_ten, 'slipped', 'wrong_' || judged.basis)
            when is_power_of_ten then 'slip_or_split'
            when abs(size / round(size) - 1) < 0.08 and move < 1 then 'missing_split'
            when abs(size / round(size) - 1) < 0.08 then 'missing_reverse_split'
            when date = last_dates.last_date then 'wrong_latest'
            else 'missing_event'
        end as likely_cause,
        likely_cause in ('slip_or_split', 'missing_split', 'missing_reverse_split') as lacks_split
    from judged
    inner join tracks using (track)
    inner join last_dates using (track)
    where date >= tracks.kept_until
)

select
    track, date, previous_date, verdict, move,
    likely_cause in ('inverted', 'fraction') as changes_meaning,
    case
        when verdict = 'set_aside' then 'lone_price'
        when lacks_split then if(move < 1, 'missing_split', 'missing_reverse_split')
        else 'price_step'
    end as code,
    because(code, {
        'basis': basis,
        'series': share_class,
        'direction': ['falls', 'goes', 'rises'][2 + sign(price - previous_price)],
        'old': cited_number(previous_price),
        'new': cited_number(price),
        'day': date,
        'next': cited_number(next_price),
        'likely': likely_cause,
        'size': case when lacks_split then format('{:.0f}', if(is_power_of_ten, power_of_ten, size)) end,
        'delivery_id': delivery_id,
        'line': line
    }) as reason,
    case
        when verdict = 'set_aside' then 'set_aside'
        when basis = 'index' then 'step.level'
        when changes_meaning or basis = 'fx' then 'step.rate'
        when likely_cause in ('wrong_split', 'wrong_reinvestment', 'wrong_distribution') then 'step.wrong_event'
        when likely_cause in ('missing_split', 'missing_reverse_split', 'missing_event') then 'step.event'
        else 'step'
    end as remedy_code,
    delivery_id, line
from diagnosed
