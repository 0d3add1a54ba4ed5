-- kind: intermediate
-- grain: class_number, grid, position, index, is_end
-- One row per step before a class's own history, index of its benchmark, and end of that step: the level in the
-- class's currency (Annex IV points 12 to 14). The first benchmark also stands for the time before it was valid.
with legs as (
    select
        benchmark_legs.*, class_number, currency,
        case when valid_from = min(valid_from) over (partition by share_class) then beginning() else valid_from end
            as stands_from
    from benchmark_legs
    inner join priips_ranges using (share_class)
),

refusals as (
    select share_class, min(reason) as refusal
    from refused_rows
    where feed = 'benchmarks'
    group by share_class
),

wanted as (
    select
        legs.* exclude (delivery_id, line), steps.grid, steps.position, sides.is_end,
        case when is_end then steps.day else steps.from_day end as day
    from priips_own_steps as steps
    inner join legs on steps.class_number = legs.class_number and steps.day between stands_from and valid_until
    cross join (values (false), (true)) as sides (is_end)
    where steps.is_proxy
),

-- An index that is struck monthly has its closing level, however early in the month.
dated as (
    select
        wanted.*, levels.date as level_date, levels.level, levels.currency as index_currency, levels.doubt,
        levels.delivery_id, levels.line, levels.stop,
        wanted.day - levels.date <= getvariable('index_age_days')
        or (grid = 'month' and closings.price_date = levels.date) as is_recent
    from wanted
    asof left join accepted_levels as levels on wanted.index = levels.index and wanted.day >= levels.date
    left join prepared.valuations as closings
        on
            wanted.index = closings.share_class and closings.basis = 'index' and closings.role = 'month_end'
            and wanted.day = closings.day
)

select
    dated.*,
    case when index_currency = currency then 1 else exchange_rates.rate end as exchange_rate,
    level * exchange_rate as value,
    exchange_rates.doubt as fx_doubt,
    exchange_rates.rate_date, exchange_rates.quotes,
    coalesce(refusal, fault, case
        when hedged and index_currency != currency or (level is null and starts_with(index, 'cash:'))
            then because('derived_proxy', { 'series': index })
        when level is null then because('short_benchmark', { 'series': index, 'day': dated.day })
        when dated.stop.day <= dated.day then stopped(dated.stop, dated.day)
        when is_recent is not true and grid = 'month' then no_closing_level(index, dated.day)
        when is_recent is not true then because('no_weekly_level', { 'series': index, 'day': dated.day })
        when exchange_rate is null
            then coalesce(exchange_rates.reason, no_exchange_rate(index_currency, currency, level_date))
    end) as reason
from dated
left join refusals using (share_class)
left join exchange_rates
    on
        dated.index_currency = exchange_rates.from_currency and dated.currency = exchange_rates.to_currency
        and dated.level_date = exchange_rates.day
