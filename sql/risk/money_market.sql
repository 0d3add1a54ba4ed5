-- kind: intermediate
-- needs: rates
-- grain: currency, day
-- One row per currency and calendar day: the latest money-market rate that is young enough. Only closing prices
-- ask, so one that names only its month serves from that month's first day without a rate of its own.
with verdicts as (
    select * from prepared.price_verdicts
    where basis = 'rate'
),

accepted as (
    select
        rates.*,
        case
            when month_only then greatest(month_of(date), lag(date) over (partition by currency order by date) + 1)
            else date
        end as from_day
    from rates
    anti join verdicts
        on rates.currency = verdicts.share_class and rates.date = verdicts.date and verdicts.verdict = 'set_aside'
),

lasting as (
    select
        *,
        least(
            lead(from_day) over (partition by currency order by date) - from_day,
            date - from_day + getvariable('rate_age_days') + 1
        ) as days
    from accepted
)

select
    accepted.currency,
    from_day + cast(unnest(range(days)) as integer) as day,
    accepted.date as rate_date,
    -- The row of a step down to fractions carries the doubt, but earns nothing.
    case when doubts.date = accepted.date and not is_surely_percent(rate_pct) then null else rate_pct end as rate_pct,
    money_market_year(accepted.currency) as year_days,
    doubts.reason as doubt,
    accepted.delivery_id, accepted.line
from lasting as accepted
asof left join (
    select * from verdicts
    where verdict = 'doubt'
) as doubts on accepted.currency = doubts.share_class and accepted.date >= doubts.date
