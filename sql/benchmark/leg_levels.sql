-- kind: intermediate
-- grain: series, day, valid_from, index
-- One row per series, day and index of the benchmark that holds on it or starts after it: the level in the series'
-- currency. It is that day's, else the latest that is young enough, else, for a closing price, the month's last.
-- None stands in for a level that has not arrived, or that was refused or set aside.
-- A hedged leg's level is in the class's own currency, and has the rates of a hedge that starts on that day.
with doubted_legs as (
    -- A refused row may be a change of benchmark, so the one before it does not run on.
    select legs.*, min(coalesce(refused.day, beginning())) as refused_from, min(refused.reason) as refusal
    from benchmark_legs as legs
    left join refused_rows as refused
        on
            legs.share_class = refused.share_class and refused.feed = 'benchmarks'
            and coalesce(refused.day between legs.valid_from and legs.valid_until, true)
    where near_batch(legs.share_class)
    group by all
),

wanted as (
    select
        days.* replace (
            if(legs.hedged, days.own_currency, days.valued_in) as valued_in,
            if(legs.hedged, days.link_rate, days.scale) as scale
        ),
        legs.valid_from, legs.index, legs.weight, legs.is_blend, legs.spread_pct, legs.hedged, legs.fault,
        case when days.day >= legs.refused_from then legs.refusal end as refusal
    from benchmark_days as days
    inner join doubted_legs as legs
        on days.share_class = legs.share_class and days.day between legs.valid_from - 1 and legs.valid_until
),

lookups as (
    select distinct index, day, level_day, closes, valued_in from wanted
),

-- The latest level of an index that is struck daily or weekly is not its month's last: the later ones are merely late,
-- and it would not cover the fund's period (SFAMA margin no. 38).
month_lasts as (
    select index, month_of(date) as month, date
    from accepted_levels
    window by_date as (partition by index order by date)
    qualify
        coalesce(month_of(lead(date) over by_date) > month, date - lag(date) over by_date > 7, true)
        and coalesce(stop.day > last_day(date), true)
),

dated as (
    select
        lookups.*,
        cash_indices.currency as cash,
        case
            when cash is not null then level_day
            when level_day - latest.date <= getvariable('index_age_days')
                then if(latest.stop.day <= level_day, null, latest.date)
            when closes then month_lasts.date
        end as level_date,
        case when level_date is null and latest.stop.day <= level_day then stopped(latest.stop, level_day) end
            as stop_reason
    from lookups
    asof left join accepted_levels as latest on lookups.index = latest.index and lookups.level_day >= latest.date
    left join month_lasts on lookups.index = month_lasts.index and month_of(lookups.day) = month_lasts.month
    left join cash_indices on lookups.index = cash_indices.index
),

levels as (
    select index, date, level, currency, doubt from accepted_levels
    union all
    select index, date, level, currency, doubt from cash_levels
),

converted as (
    select
        dated.*,
        levels.currency as index_currency,
        levels.level as index_level,
        case
            when levels.currency = valued_in then 1
            when closes then exchange_rates.closing_rate
            else exchange_rates.rate
        end as exchange_rate,
        levels.doubt,
        exchange_rates.doubt as fx_doubt,
        case
            when levels.level is null and cash is not null then no_rate(cash, level_day)
            when stop_reason is not null then stop_reason
            when levels.level is null
                then because(
                    'no_level', { 'series': dated.index, 'day': level_day, 'days': getvariable('index_age_days') }
                )
            when exchange_rate is null
                then coalesce(exchange_rates.reason, no_exchange_rate(levels.currency, valued_in, level_day))
        end as missing
    from dated
    left join levels on dated.index = levels.index and dated.level_date = levels.date
    left join exchange_rates
        on
            levels.currency = exchange_rates.from_currency
            and dated.valued_in = exchange_rates.to_currency
            and dated.level_day = exchange_rates.day
)

select
    wanted.series, wanted.day, wanted.valid_from, wanted.index, wanted.weight,
    if(wanted.is_blend or wanted.hedged, wanted.rebalances, converted.missing is null) or wanted.is_change as anchors,
    wanted.level_day, converted.level_date, converted.index_currency, converted.index_level, converted.exchange_rate,
    converted.index_level * converted.exchange_rate * wanted.scale as level,
    wanted.spread_pct,
    coalesce(wanted.hedged and converted.index_currency != wanted.own_currency, false) as is_hedged,
    wanted.own_currency, wanted.valued_in, hedges.own_rate_pct,
    index_rates.rate_pct as index_rate_pct,
    hedges.onward,
    case
        when not is_hedged then null
        when hedges.own_rate_pct is null then no_rate(wanted.own_currency, wanted.day)
        when index_rates.rate_pct is null then no_rate(converted.index_currency, wanted.day)
    end as unhedgeable,
    converted.doubt,
    case
        when wanted.hedged is not true then converted.fx_doubt
        else nullif(concat_ws(chr(10), converted.fx_doubt, hedges.fx_doubt, hedges.rate_doubt, index_rates.doubt), '')
    end as fx_doubt,
    coalesce(wanted.refusal, wanted.fault, converted.missing, hedges.missing) as reason
from wanted
inner join converted using (index, day, level_day, closes, valued_in)
left join hedge_terms as hedges
    on case when wanted.hedged then wanted.series end = hedges.series and wanted.day = hedges.day
left join money_market as index_rates
    on case when wanted.hedged then converted.index_currency end = index_rates.currency and wanted.day = index_rates.day
