-- name: profiles
-- One row per released class: its master data, its closing price, and the events that publications must name.
with legs as (
    select
        share_class, valid_from,
        max(name) as name,
        list({
            'index': index,
            'weight': weight,
            'cash': case when indices.currency is null then cash_currency(index) end,
            'spread_pct': spread_pct,
            'hedged': hedged,
            'index_currency': coalesce(indices.currency, cash_currency(index))
        } order by weight desc, index asc) as legs,
        coalesce(bool_or(in_prospectus), false) as in_prospectus,
        max(composition_note) as composition_note,
        max(change_reason) as change_reason
    from benchmark_legs
    left join (
        select share_class as index, currency from prepared.track_ranges
        where basis = 'index'
    ) as indices using (index)
    where valid_from <= $as_of
    group by all
),

benchmark_lists as (
    select share_class, list(legs_of order by valid_from) as benchmarks
    from legs as legs_of
    group by all
),

events as (
    select
        records.share_class,
        list({
            'date': events.date,
            'type': events.type,
            'absorbed': coalesce(absorbed.name, events.absorbed_class),
            'links': mergers.links,
            'restarts': mergers.restarts,
            'old_currency': old_currency,
            'rate': rate,
            'index': index,
            'history_kind': history_kind,
            'complies_with': complies_with,
            'note': events.note
        } order by events.date, events.type, events.absorbed_class) as events
    from fund_events as events
    left join mergers using (share_class, date, absorbed_class)
    left join class_terms as absorbed
        on events.absorbed_class = absorbed.share_class and events.date between valid_from and valid_until
    -- The events of the history that is shown, which may be an absorbed class's.
    inner join track_records as records
        on
            events.share_class = records.source_class
            and case
                when events.type = 'indicative_history' then records.successor is null
                else events.date between records.from_day and records.until_day
            end
    -- A link, to another history or another currency, also holds for the months before it.
    where
        case
            when events.type != 'relaunch'
                then events.date <= $as_of or mergers.links or events.type = 'currency_change'
            else events.date <= (
                select max(released.first_date) from released
                where released.share_class = records.share_class
            )
        end
    group by all
),

closing as (
    select share_class, date, nav, market_price, net_assets, currency
    from nav
    where date between month_of($as_of) and $as_of
)

select
    released.share_class,
    released.* exclude (
        share_class, standard, standards, rank, leads, held_bases, is_stale, left_out, closing_reason, last_date,
        months_unpriced, basis, price_basis, fund_currency, delivery_id, line, issued_at, deleted, written_in,
        replaced_in
    ),
    released.price_basis as basis,
    released.basis = 'market' as is_listed,
    issue_price(released) as issue_price,
    {{ additions }}
    list_sort(list(released.standard) over (partition by released.share_class)) as standards,
    if(list_contains(held_bases, 'nav'), null, closing.nav)
    * in_main_units(coalesce(closing.currency, master.currency)) as nav,
    if(list_contains(held_bases, 'market'), null, closing.market_price)
    * in_main_units(coalesce(closing.currency, master.currency)) as market_price,
    closing.net_assets,
    main_currency(coalesce(closing.currency, master.currency)) = released.currency and not exists (
        select 1 from former_currencies as former
        where former.share_class = released.share_class and former.until_day >= released.price_date
    ) as is_priced_in_currency,
    coalesce(benchmark_lists.benchmarks, []) as benchmarks,
    coalesce(events.events, []) as events
from released
inner join first_class_rows as master on released.share_class = master.share_class
left join closing on released.share_class = closing.share_class and released.price_date = closing.date
left join benchmark_lists on released.share_class = benchmark_lists.share_class
left join events on released.share_class = events.share_class
qualify leads
order by released.share_class;

-- name: supplied
-- One row per class and figure of its key information document in force.
select share_class, metric, arg_max(value, date) as value
from supplied_figures
where date <= $as_of and list_contains($compared, metric)
group by all
order by all;

-- name: has_benchmarks
-- One row: whether a class of the batch has a benchmark.
select exists(select 1 from benchmark_legs semi join scope using (share_class)) as has_benchmarks;

-- name: growth
-- One row per class of the batch: its closing prices of up to 20 years, from 100, back to the latest doubt. The
-- benchmark joins at the class's level on the first day from which its own chain is whole.
with closes as (
    select
        series.share_class, points.price_date, points.value,
        benchmark.value as benchmark,
        concat(points.doubt, points.fx_doubt) as doubts,
        first(concat(points.doubt, points.fx_doubt)) over newest_first as latest_doubts,
        benchmark.last_break,
        first(benchmark.last_break) over newest_first as latest_break
    from points
    inner join series using (series)
    left join benchmark_values as benchmark using (point)
    where
        series.subject = 'fund' and series.converted_from is null and points.value is not null
        and series.basis = case when list_contains($listed, series.share_class) then 'market' else 'nav' end
        and points.role in ('first', 'month_end') and $as_of between series.life_from and series.life_until
        and points.day between last_day($as_of - interval 20 year) and $as_of
    window newest_first as (partition by series order by points.price_date desc)
),

comparable as (
    select
        share_class, price_date,
        max(value) as fund,
        max(benchmark) filter (where last_break = latest_break or latest_break is null) as benchmark
    from closes
    where doubts = latest_doubts
    group by all
),

indexed as (
    select
        share_class, price_date,
        100 * fund / first(fund) over oldest_first as fund_level,
        100 * benchmark * first(fund / benchmark ignore nulls) over oldest_first / first(fund) over oldest_first
            as benchmark_level
    from comparable
    window oldest_first as (partition by share_class order by price_date)
)

select
    share_class,
    list(price_date order by price_date) as days,
    list(round(fund_level, 4) order by price_date) as fund,
    list(round(benchmark_level, 4) order by price_date) as benchmark
from indexed
group by share_class;

-- name: rate_sources
-- One row per exchange rate of the batch and quote behind it (SFAMA margin no. 25).
with quoted as (
    select from_currency, to_currency, day, rate_date, unnest(quotes) as cited from exchange_rates
)

select from_currency, to_currency, day, rate_date, quoted.cited.source as source from quoted;

-- name: conversion_rates
-- One row per class of the batch, currency that it is converted to and closing price: the rate's date and sources.
select
    series.share_class, series.currency, points.price_date, rate_date,
    list_sort(list_distinct(list(source))) as sources,
    bool_or(source is null) as lacks_source
from points
inner join series using (series)
inner join rate_sources
    on series.converted_from = from_currency and series.currency = to_currency and price_date = rate_sources.day
where points.role in ('first', 'month_end') and points.day <= $as_of
group by all
order by all;

-- name: index_conversions
-- One row per class of the batch, index in a foreign currency and currency that it is converted to: the rates' sources.
select
    series.share_class, legs.index, legs.index_currency, series.currency,
    list_sort(list_distinct(list(source))) as sources,
    bool_or(source is null) as lacks_source
from leg_levels as legs
inner join series using (series)
inner join rate_sources
    on legs.index_currency = from_currency and series.currency = to_currency and legs.level_day = rate_sources.day
where legs.day <= $as_of and legs.index_currency != coalesce(series.converted_from, series.currency)
group by all
order by all;
