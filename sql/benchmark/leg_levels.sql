-- kind: intermediate
-- grain: series, day, valid_from, index
-- One row per series, day and index of the benchmark that holds on it or starts after it: the level in the series'
-- currency. It is that day's, else the latest that is young enough, else, for a closing price, the month's last.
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
        days.*, legs.valid_from, legs.index, legs.weight, legs.is_blend, legs.fault,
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
    qualify coalesce(month_of(lead(date) over by_date) > month, date - lag(date) over by_date > 7, true)
),

dated as (
    select
        lookups.*,
        case
            when level_day - latest.date <= getvariable('index_age_days') then latest.date
            when closes then month_lasts.date
        end as level_date
    from lookups
    asof left join accepted_levels as latest on lookups.index = latest.index and lookups.level_day >= latest.date
    left join month_lasts on lookups.index = month_lasts.index and month_of(lookups.day) = month_lasts.month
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
            when levels.level is null
                then because(
                    'no_level', { 'series': dated.index, 'day': level_day, 'days': getvariable('index_age_days') }
                )
            when exchange_rate is null then no_exchange_rate(levels.currency, valued_in, level_day)
        end as missing
    from dated
    left join accepted_levels as levels on dated.index = levels.index and dated.level_date = levels.date
    left join exchange_rates
        on
            levels.currency = exchange_rates.from_currency
            and dated.valued_in = exchange_rates.to_currency
            and dated.level_day = exchange_rates.day
)

select
    wanted.series, wanted.day, wanted.valid_from, wanted.index, wanted.weight,
    case when wanted.is_blend then wanted.rebalances else converted.missing is null end or wanted.is_change as anchors,
    wanted.level_day, converted.level_date, converted.index_currency, converted.index_level, converted.exchange_rate,
    converted.index_level * converted.exchange_rate * wanted.scale as level,
    converted.doubt, converted.fx_doubt,
    coalesce(wanted.refusal, wanted.fault, converted.missing) as reason
from wanted
inner join converted using (index, day, level_day, closes, valued_in)
