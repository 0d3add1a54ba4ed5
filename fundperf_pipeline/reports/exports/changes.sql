-- name: revision
-- One row: when and by which run a revision was recorded, or none if this warehouse does not have it.
select recorded_at, note, run_id from history.revisions
where revision = $revision;

-- name: changed_figures
-- One row per class or index with figures that were written or replaced after a revision.
select share_class, min(as_of) as first_day, max(as_of) as last_day
from {{ table }}
where written_in > $revision or replaced_in > $revision
group by share_class;

-- name: changed_prices
-- One row per class whose prices were adjusted after a revision. A new price can set aside the one before it, and a
-- merger or a change of currency converts all that came before.
with changed as (
    select share_class, from_month as day from history.cleared
    where step = 'prices' and written_in > $revision
    union all
    select share_class, date from history.price_verdicts
    where written_in > $revision or replaced_in > $revision
    union all
    select share_class, date from history.adjustment_factors
    where written_in > $revision or replaced_in > $revision
    union all
    select share_class, month_of(day) from history.valuations
    where written_in > $revision or replaced_in > $revision
)

select share_class, min(day) as first_day, date '9999-12-31' as last_day
from changed
group by share_class;

-- name: changed_benchmarks
-- One row per class whose benchmark was computed, named or defined after a revision.
with changed as (
    select share_class, from_month as day from history.cleared
    where step = 'benchmark' and written_in > $revision
    union all
    select share_class, beginning() from history.benchmarks
    where written_in > $revision or replaced_in > $revision
)

select share_class, min(day) as first_day, date '9999-12-31' as last_day
from changed
group by share_class;

-- name: priced_days
-- One row per class that has ever had prices.
select share_class, min(first_date) as first_day, last_day(max(last_date)) as last_day
from history.track_ranges
where basis in ('nav', 'market')
group by share_class;

-- name: ever_with_net_assets
-- One row per class that has ever had net assets.
select distinct share_class from history.nav
where net_assets is not null;

-- name: ever_with_benchmark_series
-- One row per class that has ever had a benchmark.
select distinct share_class from history.benchmarks;
