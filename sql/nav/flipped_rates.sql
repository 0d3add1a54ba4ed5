-- kind: intermediate
-- needs: doubtful_prices
-- grain: track, date, reason
-- One row per rate on the wrong side of a step to inverted quotes, or to fractions. A missing split cancels out of the
-- periods after it, but these would not. The step's own row stays, as it carries the doubt.
with flips as (
    select
        track, date, reason, move,
        row_number() over in_order as number,
        lag(date, 1, beginning()) over in_order as previous_flip,
        lead(date, 1, forever()) over in_order as next_flip
    from doubtful_prices
    where verdict = 'step' and changes_meaning
    window in_order as (partition by track order by date)
),

-- Fractions are the small side of their step. Of two quotes, the earlier is taken to be the right way round.
stretches as (
    select
        track, reason, basis,
        date as flip,
        basis = 'rate' and move > 1 as looks_back,
        case when looks_back then previous_flip else date end as after_day,
        case when looks_back then date else next_flip end as before_day
    from flips
    inner join tracks using (track)
    where basis = 'rate' or number % 2 = 1
)

select track, prices.date, stretches.reason
from prices
inner join stretches using (track)
where prices.date > stretches.after_day and prices.date < stretches.before_day
-- Fractions end, however gradually, at the first rate that cannot be one.
qualify
    basis != 'rate'
    or not bool_or(is_surely_percent(price)) over (partition by track, flip order by abs(prices.date - flip))
