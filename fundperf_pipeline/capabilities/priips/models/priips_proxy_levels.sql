-- kind: intermediate
-- needs: priips_legs
-- grain: class_number, grid, position, index, is_end
-- One row per step before a class's own history, index of its benchmark, and end of that step: the level in the
-- class's currency (Annex IV points 12 to 14). A hedge is renewed at each step, at the rates of the day that it starts.
with wanted as (
    select
        legs.*, steps.grid, steps.position, sides.is_end,
        case when is_end then steps.day else steps.from_day end as day
    from priips_own_steps as steps
    inner join priips_legs as legs
        on steps.class_number = legs.class_number and steps.day between stands_from and valid_until
    cross join (values (false), (true)) as sides (is_end)
    where steps.is_proxy
),

levels as (
    select * from accepted_levels
    union all by name
    select * exclude (rate_date, rate_pct, rate_level), rate_date as cash_date from cash_levels
),

-- An index that is struck monthly has its closing level, however early in the month.
dated as (
    select
        wanted.*, levels.date as level_date, levels.level as index_level, levels.currency as index_currency,
        levels.doubt, levels.delivery_id, levels.line, levels.stop, levels.cash_date,
        wanted.day - levels.date <= if(cash is null, getvariable('index_age_days'), 0)
        or (grid = 'month' and closings.price_date = levels.date) as is_recent,
        coalesce(hedged and levels.currency != wanted.currency, false) as is_hedged
    from wanted
    asof left join levels on wanted.index = levels.index and wanted.day >= levels.date
    left join prepared.valuations as closings
        on
            wanted.index = closings.share_class and closings.basis = 'index' and closings.role = 'month_end'
            and wanted.day = closings.day
),

first_rates as (
    select currency, min(day) as day from money_market
    group by currency
)

select
    dated.*,
    case when index_currency = dated.currency then 1 else exchange_rates.rate end as exchange_rate,
    index_level * exchange_rate as level,
    dated.currency as own_currency,
    own_rates.rate_pct as own_rate_pct,
    index_rates.rate_pct as index_rate_pct,
    cast(null as double) as onward,
    nullif(concat_ws(chr(10), exchange_rates.doubt, own_rates.doubt, index_rates.doubt), '') as fx_doubt,
    exchange_rates.rate_date, exchange_rates.quotes,
    case
        when not is_hedged or is_end then null
        when own_rate_pct is null then dated.currency
        when index_rate_pct is null then index_currency
    end as unrated,
    coalesce(fault, case
        when index_level is null then because('short_benchmark', { 'series': index, 'day': dated.day })
        when dated.stop.day <= dated.day then stopped(dated.stop, dated.day)
        when is_recent is not true and cash is not null then no_rate(cash, dated.day)
        when is_recent is not true and grid = 'month' then no_closing_level(index, dated.day)
        when is_recent is not true then because('no_weekly_level', { 'series': index, 'day': dated.day })
        when exchange_rate is null
            then coalesce(exchange_rates.reason, no_exchange_rate(index_currency, dated.currency, level_date))
        when unrated is not null and dated.day < if(unrated = index_currency, index_firsts.day, own_firsts.day)
            then because('short_benchmark', { 'series': 'cash:' || unrated, 'day': dated.day })
        when unrated is not null then no_rate(unrated, dated.day)
    end) as reason
from dated
left join exchange_rates
    on
        dated.index_currency = exchange_rates.from_currency and dated.currency = exchange_rates.to_currency
        and dated.level_date = exchange_rates.day
left join money_market as own_rates
    on case when is_hedged then dated.currency end = own_rates.currency and dated.day = own_rates.day
left join money_market as index_rates
    on case when is_hedged then index_currency end = index_rates.currency and dated.day = index_rates.day
left join first_rates as own_firsts on dated.currency = own_firsts.currency
left join first_rates as index_firsts on dated.index_currency = index_firsts.currency
