-- kind: intermediate
-- grain: currency, day
-- One row per currency and calendar day: the latest money-market rate that is young enough.
with verdicts as (
    select * from prepared.price_verdicts
    where basis = 'rate'
),

accepted as (
    select rates.*, lead(date) over (partition by currency order by date) - date as days_to_next
    from rates
    anti join verdicts
        on rates.currency = verdicts.share_class and rates.date = verdicts.date and verdicts.verdict = 'set_aside'
    where currency in (select risk_terms.rate_currency from risk_terms)
)

select
    accepted.currency,
    accepted.date + cast(unnest(range(least(days_to_next, getvariable('rate_age_days') + 1))) as integer) as day,
    accepted.date as rate_date,
    -- The row of a step down to fractions carries the doubt, but earns nothing.
    case when doubts.date = accepted.date and not is_surely_percent(rate_pct) then null else rate_pct end as rate_pct,
    doubts.reason as doubt,
    accepted.delivery_id, accepted.line
from accepted
asof left join (
    select * from verdicts
    where verdict = 'doubt'
) as doubts on accepted.currency = doubts.share_class and accepted.date >= doubts.date
