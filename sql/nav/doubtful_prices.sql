-- kind: intermediate
-- grain: track, date, verdict
-- One row per price that is set aside, and per step that withholds the figures across it, with its likely cause.
-- Nothing is repaired by guessing.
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
        judged.*,
        tracks.noun,
        tracks.share_class,
        greatest(move, 1 / move) as size,
        abs(size / 100 - 1) < 0.15 as is_hundredfold,
        case
            when judged.basis = 'rate' then 'a fraction given for a percentage'
            when judged.basis = 'fx' and is_hundredfold then 'a quote per 100 units'
            when judged.basis = 'fx' and abs(ln(price * previous_price)) < ln(size) / 4 then 'an inverted quote'
            when judged.basis = 'index' and verdict = 'step' then 'a rebasing of the index'
            when split != 1 then 'a split that is doubled, the wrong way round, or on the wrong day'
            when reinvested > 1.2 then 'a distribution or its reinvestment_nav in the wrong unit'
            when paid > 0.2 * price then 'a distribution in the wrong unit'
            when is_hundredfold then 'pence for pounds, or a slipped decimal point'
            when verdict = 'set_aside' or not tracks.is_class then 'a wrong ' || tracks.noun
            when abs(size / round(size) - 1) < 0.08 and move < 1 then format('a 1:{:.0f} split', size)
            when abs(size / round(size) - 1) < 0.08 then format('a {:.0f}:1 reverse split', size)
            when date = last_dates.last_date then 'a wrong latest price'
            else 'a missing split or distribution, or a wrong price'
        end as likely_cause
    from judged
    inner join tracks using (track)
    inner join last_dates using (track)
)

select
    track,
    date,
    previous_date,
    verdict,
    move,
    likely_cause in ('an inverted quote', 'a fraction given for a percentage') as changes_meaning,
    format(
        'The {} of {} {} from {} to {} on {}{}. That looks like {}.',
        noun, share_class,
        case when price < previous_price then 'falls' when price > previous_price then 'rises' else 'goes' end,
        spelled(previous_price), spelled(price), date,
        case when verdict = 'set_aside' then ', and back to ' || spelled(next_price) else '' end, likely_cause
    ) as reason,
    case
        when verdict = 'set_aside' then 'It is set aside. Correct it'
        when likely_cause like '%split%' or likely_cause like '%distribution%'
            then 'Figures across it are withheld. Add or correct the event in corporate_actions'
        else 'Figures across it are withheld. Correct the series'
    end || ', or send this row with confirmed = true.' as remedy,
    delivery_id,
    line
from diagnosed
