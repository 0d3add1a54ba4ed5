-- name: released
-- One row per class and standard that passed the gate, as the gate saw it. The first by `place` `leads` its factsheet.
-- A kind of price is one of its `held_bases` if every standard that rests on it is held back. No file then shows it.
with passed as (
    select * from states
    inner join (
        select
            unnest(
                from_json($pairs, '[{"share_class": "varchar", "standard": "varchar", "place": "integer"}]'),
                recursive := true
            )
    ) using (share_class, standard)
),

held as (
    select share_class, list(distinct price_basis) as held_bases from states
    anti join passed using (share_class, price_basis)
    group by share_class
)

select
    passed.* exclude (place),
    row_number() over (partition by share_class order by place, rank) = 1 as leads,
    coalesce(held_bases, []) as held_bases
from passed
left join held using (share_class);

-- name: shown_facts
-- One row per key fact of a released class, but for a price that is held back.
select facts.*
from facts
anti join released
    on facts.share_class = released.share_class and list_contains(held_bases, replace(metric, '_price', ''))
order by all;

-- name: class_deliveries
-- One row per class or index and delivery that holds inputs of it, with the days that they bear on.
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
    select share_class, 'rates', delivery_id, first_day, last_day
    from interest
    inner join benchmark_money_markets using (currency)
    union all
    select share_class, feed, delivery_id, month_of(date), last_day(date) from dated_rows
    where feed not in ('corporate_actions', 'benchmarks', 'fund_events')
    union all
    select share_class, 'benchmarks', delivery_id, valid_from - 1, valid_until from benchmark_legs
    union all
    select share_class, 'fund_events', delivery_id, beginning(), forever() from fund_events
    union all
    select share_class, 'share_classes', delivery_id, valid_from, forever() from class_terms
)

select share_class, feed, delivery_id, min(first_day) as first_day, max(last_day) as last_day
from sources
group by all;

-- name: figures
-- One row per released figure, with the run that computed it and, per feed, the first and last of the deliveries that
-- hold the class's inputs for its period, or its peers' for a category's figure.
-- Index figures go with any class that is released under their standard. Only a final figure has its value.
with judged as (
    select
        candidates.* exclude (caution),
        case when caution is not null then 'suspect' when unshown.metric is not null then 'steady_benchmark' end as bar
    from candidates
    left join meaningless_ratios as unshown using (share_class, as_of, standard, subject, currency, metric, period)
),

shown as not materialized (
    select
        * exclude (bar) replace (
            if(bar is null, value, null) as value,
            coalesce(reason, reason_wording(bar)) as reason,
            coalesce(reason_code, bar) as reason_code,
            if(bar is null, status, 'withheld') as status
        )
    from judged
),

chosen as (
    select shown.*
    from shown
    inner join released using (share_class, standard)
    where
        subject != 'index'
        and (leads or as_of = $as_of or (metric, period) != ('return', '1Y'))
        and (period != 'YTD' or month(as_of) < 12 or standard in $with_december_ytd)
    union all
    select *
    from shown
    where
        subject = 'index' and as_of = $as_of and not list_contains($stale, share_class)
        and standard in (select released.standard from released)
        and share_class not in (
            select index from fund_events
            where history_kind in ('simulated', 'other_portfolio')
        )
),

-- A peer's period may start on another day of the month.
sought as (
    select
        *,
        subject = 'category' as of_peers,
        if(of_peers, note, share_class) as owner,
        if(of_peers, month_of(start_date), start_date) as from_day
    from chosen
),

owned as (
    select false as of_peers, share_class as owner, feed, delivery_id, first_day, last_day, forever() as valid_until
    from class_deliveries
    union all
    select true, category, feed, delivery_id, min(greatest(first_day, valid_from)), max(last_day), valid_until
    from class_deliveries as own
    inner join (select share_class, category, valid_from, valid_until from class_terms) as terms using (share_class)
    where category is not null and feed in ('nav', 'corporate_actions', 'fund_events', 'share_classes', 'fx')
    group by category, feed, delivery_id, valid_until
),

by_feed as (
    select of_peers, owner, as_of, from_day, feed, min(delivery_id) as earliest, max(delivery_id) as latest
    from (select distinct of_peers, owner, as_of, from_day from sought) as periods
    inner join owned using (of_peers, owner)
    where as_of between first_day and valid_until and last_day >= coalesce(from_day, beginning())
    group by all
),

cited as (
    select
        of_peers, owner, as_of, from_day,
        string_agg(concat(feed, ' ', earliest, '-' || nullif(latest, earliest)), '; ' order by earliest) as deliveries
    from by_feed
    group by all
)

select sought.* exclude (of_peers, owner, from_day), revisions.run_id, cited.deliveries
from sought
left join history.revisions using (revision)
left join cited
    on
        sought.of_peers = cited.of_peers and sought.owner = cited.owner and sought.as_of = cited.as_of
        and sought.from_day is not distinct from cited.from_day
order by sought.share_class, standard, subject, currency, metric, sought.as_of, length(period), period;

-- name: fund_currencies
-- One row per fund: the currency that a class states for it, else that of the class with its name, else its oldest's.
with firsts as (
    select share_class, min(first_date) as first_date from prepared.track_ranges
    group by all
)

select
    fund,
    coalesce(
        main_currency(min(fund_currency)),
        first(currency order by share_class != fund, coalesce(launch_date, first_date), share_class)
    ) as currency
from classes
left join firsts using (share_class)
group by fund;

-- name: companies
-- One row per class.
select share_class, company from classes;

-- name: in_logs
-- One row per standard whose risk figures rest on log returns.
select standard from standards
where in_logs;

-- name: supplied
-- One row per figure that was delivered for this month, and so takes the computed one's place.
select share_class, 'fund' as subject, metric from supplied_figures
where last_day(date) = $as_of and not list_contains($compared, metric);

-- name: prices
-- One row per price that a released figure starts or ends on, so that a notice needs no history to name it.
with days as (
    select distinct share_class, unnest([start_date, end_date]) as date
    from released_figures
    where subject = 'fund' and value is not null
)

select
    share_class, date, nav.currency,
    if(list_contains(held_bases, 'nav'), null, nav.nav) as nav,
    if(list_contains(held_bases, 'market'), null, market_price) as market_price
from nav
semi join days using (share_class, date)
inner join (select distinct share_class, held_bases from released) using (share_class)
order by all;
