-- kind: intermediate
-- needs: saturday_prices
-- grain: track, date
-- One row per Saturday that ends three weeks with eight values or more, but none on a Sunday or Monday: each value
-- seems to be dated by the day of its download. The next Saturday may be a holiday's, so it speaks for two more weeks.
with weeks as (
    select track, date
    from prices
    semi join saturday_prices using (track)
    where is_judged
    window three_weeks as (partition by track order by date range between interval 20 day preceding and current row)
    qualify count(*) over three_weeks >= 8 and not bool_or(isodow(date) in (1, 7)) over three_weeks
)

select
    track, feed,
    'shifted_weeks' as cause,
    date, delivery_id, line,
    because('shifted_weeks', { 'noun': noun, 'saturday': date, 'first_day': date - 18, 'last_day': date + 13 })
        as message
from saturday_prices
semi join weeks using (track, date)
