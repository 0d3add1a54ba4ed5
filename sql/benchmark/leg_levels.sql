-- One row per series, day and index of the benchmark that holds on it or starts after it: the level in the series'
-- currency. It is that day's, else the latest that is young enough, else, for a closing price, the month's last.
with wanted as (
    select days.*, legs.valid_from, legs.index, legs.weight, legs.is_blend, legs.adds_up, legs.total_weight
    from benchmark_days as days
    inner join benchmark_legs as legs
        on days.share_class = legs.share_class and days.day between legs.valid_from - 1 and legs.valid_until
),

lookups as (
    select distinct index, day, level_day, closes, valued_in from wanted
),

month_lasts as (
    select index, month_of(date) as month, max(date) as date
    from accepted_levels
    group by all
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
        case when levels.currency = valued_in then 1 else exchange_rates.rate end as exchange_rate,
        levels.doubt,
        exchange_rates.doubt as fx_doubt,
        case
            when levels.level is null
                then format(
                    '{} has no level on {} or in the {} days before.', dated.index, level_day, getvariable('index_age_days')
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
    wanted.series,
    wanted.day,
    wanted.valid_from,
    wanted.index,
    wanted.weight,
    case when wanted.is_blend then wanted.rebalances else converted.missing is null end or wanted.is_change as anchors,
    wanted.level_day,
    converted.level_date,
    converted.index_currency,
    converted.index_level,
    converted.exchange_rate,
    converted.index_level * converted.exchange_rate * wanted.scale as level,
    converted.doubt,
    converted.fx_doubt,
    case
        when wanted.adds_up then converted.missing
        else format('The weights of the benchmark from {} add up to {}, not 1.', valid_from, spelled(total_weight))
    end as reason
from wanted
inner join converted using (index, day, level_day, closes, valued_in)
