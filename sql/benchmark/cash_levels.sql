-- kind: intermediate
-- needs: cash_indices
-- grain: index, date
-- One row per money market of a benchmark and calendar day with a rate: what 100 has grown to, compounded from each of
-- the series' days to the next. A hole in the series is a `doubt`, as a level cannot be carried across it.
with quotes as (
    select
        cash_indices.index, currency, rate_date, rate_pct, doubt, delivery_id, line,
        rate_pct / (100 * money_market_year(currency)) as daily,
        getvariable('rate_age_days') + 1 as most_days,
        lead(rate_date) over (partition by cash_indices.index order by rate_date) - rate_date as days
    from money_market
    inner join cash_indices using (currency)
    where day = rate_date
),

compounded as (
    select
        *,
        100 * coalesce(product(1 + daily * days) over earlier, 1) as rate_level,
        max(case when daily is null then rate_date when days > most_days then rate_date + most_days end) over earlier
            as last_hole
    from quotes
    window earlier as (partition by index order by rate_date rows between unbounded preceding and 1 preceding)
),

accrued as (
    select *, cast(unnest(range(least(days, most_days))) as integer) as accrued_days
    from compounded
    where daily is not null
)

select
    index,
    rate_date + accrued_days as date,
    rate_level * (1 + daily * accrued_days) as level,
    currency,
    nullif(concat_ws(chr(10), doubt, case when last_hole is not null then no_rate(currency, last_hole) end), '')
        as doubt,
    rate_date, rate_pct, rate_level, delivery_id, line
from accrued
