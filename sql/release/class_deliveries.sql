-- One row per class or index and delivery that holds inputs of it, with the days that they bear on.
create or replace temporary table class_deliveries as
with by_class as (
    select share_class, 'nav' as feed, delivery_id, min(date) as first_day, max(date) as last_day
    from nav
    where date <= $as_of
    group by all
    union all
    select share_class, 'corporate_actions', delivery_id, ex_date, ex_date from corporate_actions
),

levels as (
    select index, delivery_id, min(date) as first_day, max(date) + 31 as last_day from index_levels
    group by all
),

quotes as (
    select unnest([base, quote]) as currency, delivery_id, first_day, last_day
    from (
        select base, quote, delivery_id, min(date) as first_day, max(date) + 7 as last_day from fx
        group by all
    )
),

interest as (
    select currency, delivery_id, min(date) as first_day, max(date) + 35 as last_day from rates
    group by all
),

sources as (
    select records.share_class, feed, delivery_id, first_day, last_day
    from by_class
    inner join track_records as records on by_class.share_class = records.source_class
    union all
    select share_class, 'index_levels', delivery_id, first_day, last_day
    from levels
    inner join used_indices using (index)
    union all
    select index, 'index_levels', delivery_id, first_day, last_day from levels
    union all
    select share_class, 'fx', delivery_id, first_day, last_day
    from quotes
    inner join conversions on main_currency(quotes.currency) in (conversions.from_currency, conversions.to_currency)
    union all
    select share_class, 'rates', interest.delivery_id, first_day, last_day
    from interest
    inner join classes on list_contains(other_currencies || [classes.currency, 'EUR'], interest.currency)
    union all
    select share_class, 'costs', delivery_id, date, date from costs
    union all
    select share_class, 'cash_flows', delivery_id, date, date from cash_flows
    union all
    select share_class, 'holdings', delivery_id, date, last_day(date) from holdings
    union all
    select share_class, 'property_accounts', delivery_id, date, date from property_accounts
    union all
    select share_class, 'supplied_figures', delivery_id, month_of(date), last_day(date) from supplied_figures
    union all
    select share_class, 'benchmarks', delivery_id, valid_from - 1, valid_until from benchmark_legs
    union all
    select share_class, 'fund_events', delivery_id, beginning(), forever() from fund_events
    union all
    select share_class, 'share_classes', delivery_id, beginning(), forever() from share_classes
)

select share_class, feed, delivery_id, min(first_day) as first_day, max(last_day) as last_day
from sources
group by all
