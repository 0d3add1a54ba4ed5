-- kind: view
-- grain: none
-- large: yes
-- One row per series of a feed and class whose `steps` read it. Days after `used_until` do not matter to the class.
-- `is_own` marks a class's own rows, which may reach past its last price.
with own_steps (feed, steps) as (
    values
    ('share_classes', 'prices performance risk benchmark category'),
    ('fund_events', 'prices performance risk benchmark category'),
    ('nav', 'prices performance risk benchmark category'),
    ('corporate_actions', 'prices performance risk benchmark category'),
    ('price_sources', 'prices'),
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
    select distinct
        share_class,
        unnest(if(money_market is null, list_append(other_currencies, classes.currency), [money_market])) as currency,
        case when list_contains(families, 'relative') then 'risk benchmark' else 'risk' end as steps
    from class_standards
    inner join classes using (share_class)
    where list_has_any(families, ['risk', 'relative'])
    union all
    select distinct share_class, coalesce(money_market, currency), 'risk'
    from prepared.track_ranges
    cross join standards
    semi join prescribed on standards.standard = prescribed.standard and prescribed.subject = 'index'
    where basis = 'index'
    union all
    select share_class, currency, 'benchmark' from benchmark_money_markets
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
    where feed in ('nav', 'corporate_actions', 'price_sources') and source_class != share_class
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
    select 'categories', category, share_class, 'category', forever(), false from share_classes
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
    select distinct 'risk', share_class, 'risk benchmark' from class_standards
    where list_has_any(families, ['risk', 'relative', 'ex_ante']) and has_risk_setting
    union all
    select distinct 'savings_plan', share_class, 'performance' from class_standards
    where list_contains(families, 'savings_plan')
    union all
    select
        'standard ' || unnest(string_split(lower(standards), ' ')),
        share_class,
        'prices performance risk benchmark category'
    from share_classes
    union all
    select 'category', share_class, 'category' from share_classes
    where category is not null
    union all
    select 'requested_day', share_class, 'prices' from classes
    union all
    select 'priips', share_class, 'priips' from priips_closings
),

readers as (
    select * from by_series
    union all
    select 'settings', reach, share_class, steps, forever(), false from by_setting
)

select * from readers
union all
-- PRIIPs reads what the benchmark does, and the costs.
select feed, series, share_class, 'priips', least(used_until, last_closed), true
from readers
inner join priips_closings using (share_class)
where serves(steps, 'benchmark') or feed = 'costs'
