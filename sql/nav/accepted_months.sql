-- kind: intermediate
-- grain: track, month
-- One row per track and month with prices that are not set aside.
with set_aside as (
    select track, month_number(date) as month, list(date) as dates
    from (
        select track, date, verdict from doubtful_prices
        union all
        select track, date, verdict from kept_verdicts
    )
    where verdict = 'set_aside'
    group by all
),

remaining as (
    select
        track, month,
        case
            when set_aside.dates is null then price_months.dates
            else list_filter(price_months.dates, lambda priced: not list_contains(set_aside.dates, priced))
        end as dates
    from price_months
    left join set_aside using (track, month)
)

select track, month, list_min(dates) as first_date, list_max(dates) as last_date, dates
from remaining
where len(dates) > 0
