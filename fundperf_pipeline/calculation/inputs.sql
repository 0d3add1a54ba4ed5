-- name: has_rows
-- One row: whether a class of the batch has what a model needs.
select exists(select 1 from scope semi join (select share_class from {{ need }}) using (share_class)) as has_rows;

-- name: has_month_end
-- One row: whether a month ends for any class or index of the batch, in its months.
select exists(
    select 1 from prepared.valuations
    inner join scope using (share_class)
    where role = 'month_end' and day between scope.from_month and last_day(scope.to_month)
) as has_month_end;

-- name: members
-- One row per class or index that the batch rests on: its own, the peers of their categories if it ranks them, the
-- classes that any of these absorbed, and its indices.
with categories as (
    select category from share_classes
    semi join scope using (share_class)
),

own as (
    select share_class from scope
    union
    select share_class from share_classes
    semi join categories using (category)
    where $with_peers
)

select share_class from own
union
select absorbed_class from merger_chains
semi join own using (share_class)
union
select index from used_indices
semi join scope using (share_class);

-- name: whole
-- Every row of a relation.
select * from {{ relation }};

-- name: of_members
-- A relation's rows for the members.
select * from {{ relation }}
semi join members using (share_class);

-- name: prepared
-- What was found in the members' prices, and in the exchange and money-market rates, any of which may be needed.
select * from {{ relation }}
semi join (
    select share_class from members
    union all
    select share_class from prepared.track_ranges
    where basis in ('fx', 'rate')
) using (share_class);

-- name: valuations
-- The members' valuations. A class that goes on has no month end in its months. Of the earlier ones it needs those
-- that a year to date starts from, and any whose price another valuation has too, as that is then a closing price.
-- The same holds for the day before a change of benchmark, on which the chain is linked.
-- To compare peers, it is enough to know who closed the month or quarter before.
with reach as (
    select
        share_class,
        case
            when getvariable('compares_peers')
                then (select min(batch.from_month) from scope as batch) - interval 3 month
            when goes_on then from_month - interval 12 month
            else beginning()
        end as from_day
    from members
    left join scope using (share_class)
),

starts as (
    select share_class, price_date
    from prepared.valuations
    semi join scope on valuations.share_class = scope.share_class and scope.goes_on
    where role != 'month_end' and near_batch(share_class)
    union all
    select share_class, valid_from - 1 from benchmarks
)

select valuations.*
from prepared.valuations
inner join reach using (share_class)
where
    day >= reach.from_day or role = 'first' or basis = 'index'
    or (share_class, price_date) in (select starts.share_class, starts.price_date from starts);

-- name: nav
-- The members' prices. They are the bulk of a batch, so they go without the columns that only intake reads.
-- To judge a class that goes on, that is its latest prices, its first one, those on which a period may start, and
-- those that are compared with its sisters'. Those of the default holidays say whether it is due on the next.
with reach as (
    select
        share_class, ranges.first_date,
        case
            when goes_on is not true then beginning()
            when not getvariable('judges_prices') then forever()
            when sisters_from = forever() then judged_from
            else least(judged_from, sister_prices_from(sisters_from, classes.pricing))
        end as from_day
    from members
    left join scope using (share_class)
    left join classes using (share_class)
    left join prepared.price_states using (share_class)
    left join (
        select share_class, first_date from prepared.track_ranges
        where basis = 'nav'
    ) as ranges using (share_class)
),

start_days as (
    select
        cast(unnest(generate_series(
            (select min(scope.from_month) filter (scope.goes_on) from scope) - to_months(months),
            last_day((select max(nav.date) from history.nav) - to_months(months))
            + cast(getvariable('period_start_days') as integer),
            interval 1 day
        )) as date) as day
    from span_lengths
    where inside_months and getvariable('judges_prices')
    union all
    select unnest(cast(getvariable('past_holidays') as date[]))
)

select nav.* exclude (deleted, issued_at, newest_issue, kept_from, written_in, replaced_in)
from nav
inner join reach using (share_class)
where
    near_batch(share_class)
    and (date >= reach.from_day or date = reach.first_date or date in (select start_days.day from start_days));

-- name: going_on_year
-- One row: the earliest year from which a class of the batch goes on, if any does.
select year(min(from_month)) as first_year from scope
where goes_on;

-- name: index_levels
-- The levels of the members that are indices.
select levels.*
from index_levels as levels
semi join members on levels.index = members.share_class;

-- name: peer_returns
-- The members' stored returns at the batch's month ends, and the converted ones of the quarter before.
select *
from history.returns
semi join members using (share_class)
where
    is_current(written_in, replaced_in) and role = 'month_end'
    and as_of >= (select cast(min(scope.from_month) - interval 3 month as date) from scope)
    and (as_of >= (select min(scope.from_month) from scope) or converted_from is not null)
    and as_of <= (select last_day(max(scope.to_month)) from scope);
