-- kind: view
-- grain: none
-- One row per class or index, input and series of a feed that this input means for it, with the days that it may use.
-- The inputs are declared in capability.toml. `is_own` marks a class's own rows, which may reach past its last price.
with rate_users as (
    select distinct
        share_class,
        unnest(if(money_market is null, list_append(other_currencies, classes.currency), [money_market])) as currency
    from class_standards
    inner join classes using (share_class)
    where list_has_any(families, ['risk', 'relative'])
    union all
    select distinct share_class, coalesce(money_market, currency)
    from prepared.track_ranges
    cross join standards
    semi join prescribed on standards.standard = prescribed.standard and prescribed.subject = 'index'
    where basis = 'index'
),

used as (
    select share_class, input, share_class as series, input != 'corporate_actions' as is_own
    from class_partitions
    cross join (
        select distinct input from readings
        where is_own
    )
    union all by name
    select share_class, unnest(['share_classes', 'fund_events']) as input, absorbed_class as series, true as is_own
    from merger_chains
    union all by name
    select
        share_class,
        unnest(['nav', 'corporate_actions', 'price_sources']) as input,
        source_class as series,
        from_day, until_day
    from track_records
    where source_class != share_class
    union all by name
    select share_class, 'fx for ' || purpose as input, series, only_in from fx_users
    union all by name
    select share_class, 'rates for risk' as input, currency as series from rate_users
    union all by name
    select share_class, 'rates for benchmarks' as input, currency as series from benchmark_money_markets
    union all by name
    select
        share_class,
        unnest(['index_levels for benchmarks', 'index_levels for benchmarks at any time']) as input,
        index as series,
        unnest([valid_from - 1, beginning()]) as from_day,
        valid_until as until_day
    from benchmark_legs
    union all by name
    select share_class, 'index_levels for ' || named_in as input, index as series from used_indices
    where named_in != 'benchmarks'
    union all by name
    select share_class, 'categories' as input, category as series from share_classes
    where category is not null
    {{ additions }}
)

select
    share_class, input,
    split_part(input, ' ', 1) as feed,
    series, only_in,
    coalesce(from_day, beginning()) as from_day,
    coalesce(until_day, forever()) as until_day,
    coalesce(is_own, false) as is_own
from used
