-- kind: view
-- grain: feed, series, share_class, steps, used_until
-- One row per series of a feed and class whose `steps` read it. Days after `used_until` do not matter to the class.
-- `is_own` marks a class's own rows, which may reach past its last price.
with own_steps (feed, steps) as (
    values
    ('share_classes', 'prices performance risk benchmark category'),
    ('fund_events', 'prices performance risk benchmark category'),
    ('nav', 'prices performance risk benchmark category'),
    ('corporate_actions', 'prices performance risk benchmark category'),
    ('benchmarks', 'benchmark'),
    ('costs', 'performance'),
    ('cash_flows', 'performance'),
    ('property_accounts', 'performance'),
    ('holdings', 'risk benchmark'),
    ('supplied_figures', 'risk benchmark')
),

fx_steps (purpose, steps) as (
    values ('prices', 'performance risk benchmark category'), ('distributions', 'prices'), ('indices', 'benchmark')
),

rate_users as (
    select share_class, 'EUR' as currency, 'risk' as steps
    from classes
    where list_contains(standards, 'oekb')
    union all
    select share_class, unnest(list_append(other_currencies, currency)), 'risk benchmark'
    from classes
    where list_contains(standards, 'oak')
    union all
    select share_class, 'EUR', 'risk'
    from prepared.track_ranges
    where basis = 'index'
),

by_series as (
    select
        feed, share_class as series, share_class, steps, forever() as used_until, feed != 'corporate_actions' as is_own
    from own_steps
    cross join class_partitions
    union all
    select feed, absorbed_class, share_class, steps, forever(), true
    from own_steps
    cross join merger_chains
    where feed in ('share_classes', 'fund_events')
    union all
    select feed, source_class, share_class, steps, until_day, false
    from own_steps
    cross join track_records
    where feed in ('nav', 'corporate_actions') and source_class != share_class
    union all
    select 'fx', series, share_class, steps, forever(), false
    from fx_users
    inner join fx_steps using (purpose)
    union all
    select 'rates', currency, share_class, steps, forever(), false from rate_users
    union all
    select 'index_levels', index, share_class, 'benchmark', used_until, false from used_indices
    union all
    select 'index_levels', share_class, share_class, 'performance risk', forever(), true from class_partitions
    union all
    select 'categories', category, share_class, 'category', forever(), false from classes
),

by_setting as (
    select 'all' as reach, share_class, 'prices performance risk benchmark category' as steps from class_partitions
    union all
    select 'all', share_class, 'markets' from prepared.track_ranges
    where basis in ('index', 'fx', 'rate')
    union all
    select 'fx', share_class, steps
    from conversions
    inner join fx_steps using (purpose)
    union all
    select 'rates', share_class, steps from rate_users
    union all
    select 'benchmark', share_class, 'benchmark' from used_indices
    union all
    select 'holdings', share_class, 'benchmark' from used_indices
    where named_in = 'holdings'
    union all
    select 'oak', share_class, 'risk benchmark' from classes
    where list_contains(standards, 'oak')
    union all
    select 'bvi', share_class, 'performance' from classes
    where list_contains(standards, 'bvi')
    union all
    select 'category', share_class, 'category' from classes
    where category is not null
    union all
    select 'requested_day', share_class, 'prices' from classes
)

select * from by_series
union all
select 'settings', reach, share_class, steps, forever(), false from by_setting
