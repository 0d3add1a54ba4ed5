-- name: suspects
-- One row per class and suspect that its rows from a month on may rest on. No stored figure changes with these.
with reaches as (
    select share_class, unnest(suspects) as reach from cautions
)

select
    share_class,
    cast(month_of(greatest(reach.first_day, beginning())) as varchar) as first_month,
    md5(cast(reach as varchar)) as digest
from reaches
order by all;

-- name: classes
-- One row per class: its master data as it holds today.
select
    share_class, name, isin, valor, wkn, fund, umbrella, company, currency, category, asset_class, launch_date,
    termination_date
from class_terms
where $today between valid_from and valid_until
order by share_class;

-- name: inside_months
-- One row per day that ends no month, and for which a table has current figures.
select distinct as_of from {{ table }}
where replaced_in is null and as_of != last_day(as_of);

-- name: figures
-- One row per current figure of these classes and days.
select * from figures
where as_of between $first and $last and share_class in (select unnest(from_json($names, '["varchar"]')));

-- name: bare_figures
-- The same, where no figure has a caution.
select *, cast(null as varchar) as caution, status_of(value, null) as status from bare_figures
where as_of between $first and $last and share_class in (select unnest(from_json($names, '["varchar"]')));

-- name: cautioned
-- A series' rows. Each has the caution that its `subject`'s return would have, from any of its `starts` to its date.
with dated as (
    {{ query }}
),

grounded as (
    select
        dated.* exclude (subject, starts),
        case
            when suspects is not null
                then list_filter(suspects, lambda reach: list_bool_or(list_transform(
                    list_transform(starts, lambda start_date: {
                        'subject': subject, 'family': 'return', 'metric': 'return',
                        'standard': reach.standards[1],  -- noqa: RF01
                        'as_of': date, 'currency': currency, 'converted_from': cast(null as varchar),
                        'start_date': start_date, 'end_date': date
                    }),
                    lambda figure: rests_on(figure, reach)
                )))
        end as grounds
    from dated
    left join cautions using (share_class)
)

select * exclude (grounds), caution_of(grounds) as caution
from grounded;

-- name: adjusted_nav
-- One row per price of these classes and days, with its file and line.
select
    adjusted_nav.* exclude (delivery_id, line), 'inbox/' || deliveries.file as file, adjusted_nav.line,
    'fund' as subject,
    [beginning()] as starts
from adjusted_nav
inner join history.deliveries using (delivery_id)
where date between $first and $last and share_class in (select unnest(from_json($names, '["varchar"]')));

-- name: net_assets
-- One row per class and valuation day with net assets, as sql/performance/account_days.sql counts them.
select
    nav.share_class, nav.date, classes.currency,
    nullif(nav.net_assets, 0) * terms.link_rate as net_assets,
    case when nav.net_assets = 0 then 'Net assets of 0 count as not known.' end as reason,
    'inbox/' || deliveries.file as file,
    line_of('net_assets', nav.kept_from, nav.line) as line,
    'fund' as subject,
    case when nav.net_assets > 0 then [nav.date] end as starts
from nav
inner join price_terms as terms
    on
        nav.share_class = terms.share_class and nav.share_class = terms.source_class
        and coalesce(nav.currency, '') = terms.label
        and covers_price(terms, nav.date, nav.delivery_id)
inner join classes on nav.share_class = classes.share_class
inner join history.deliveries on delivery_of('net_assets', nav.kept_from, nav.delivery_id) = deliveries.delivery_id
semi join prepared.track_ranges as ranges
    on nav.share_class = ranges.share_class and nav.date between ranges.first_date and ranges.last_date
anti join prepared.price_verdicts as verdicts
    on
        nav.share_class = verdicts.share_class and nav.date = verdicts.date
        and verdicts.basis = 'nav' and verdicts.verdict = 'set_aside'
where
    nav.net_assets is not null and nav.date between $first and $last
    and nav.share_class in (select unnest(from_json($names, '["varchar"]')));

-- name: benchmarked
-- One row per class with a benchmark.
select distinct share_class from benchmarks;

-- name: valuations
-- One row per day that a class's benchmark is exported for: its first price, its month ends, and its latest price.
select valuations.*
from prepared.valuations
semi join scope using (share_class)
inner join prepared.track_ranges as ranges using (share_class, basis)
where
    basis in ('nav', 'market')
    and (role in ('first', 'month_end') or (role in ('latest', 'requested') and day = ranges.last_date));

-- name: benchmark_series
-- One row per class of the batch, kind of price and valuation: its benchmark's level, which is 100 on `base_date`, and
-- the return since the row before, in the class's currency. Neither is given across a link that could not be computed.
with valued as (
    select distinct on (series.series, date)
        series.series, series.share_class, series.basis, series.currency,
        coalesce(points.price_date, points.day) as date,
        case when isfinite(chain.value) and chain.value > 0 then chain.value end as value,
        coalesce(chain.last_break, beginning()) as last_break,
        chain.withheld, chain.break_reason
    from benchmark_values as chain
    inner join points using (point)
    inner join series on points.series = series.series
    where series.subject = 'fund' and series.converted_from is null
    order by series.series, date, points.price_date nulls last
),

compared as (
    select
        *,
        min(case when value is not null then date end) over so_far as base_date,
        first(value ignore nulls) over so_far as base_value,
        min(case when value is not null then last_break end) over so_far as base_break,
        lag(date) over so_far as previous_date,
        lag(value) over so_far as previous_value,
        lag(withheld) over so_far as previous_withheld,
        lag(last_break) over so_far as previous_break
    from valued
    window so_far as (partition by series order by date rows unbounded preceding)
),

grown as (
    select
        *,
        case when last_break = base_break then 100 * (value / base_value) end as level,
        case when last_break = previous_break then 100 * (value / previous_value - 1) end as return_pct
    from compared
),

names as (
    select
        share_class, valid_until,
        if(valid_from = min(valid_from) over (partition by share_class), beginning(), valid_from) as from_day,
        coalesce(max(name), string_agg(index, ', ' order by weight desc, index asc)) as benchmark
    from benchmark_legs
    group by share_class, valid_from, valid_until
)

select
    grown.share_class, basis, date, currency, names.benchmark, level, base_date, return_pct,
    sentence(
        case
            when value is null then coalesce(withheld, because('not_finite'))
            when level is null then break_reason
            when return_pct is null and previous_date is not null then previous_withheld
        end
    ) as reason,
    'benchmark' as subject,
    list_distinct([if(level is null, null, base_date), if(return_pct is null, null, previous_date)]) as starts
from grown
inner join names on grown.share_class = names.share_class and grown.date between names.from_day and names.valid_until;
