-- name: cleared_after
-- One row per fund whose figures of these steps were computed after a revision, with the first stale month of them.
select class_partitions.fund, min(cleared.from_month) as from_month
from history.cleared
inner join class_partitions using (share_class)
where cleared.written_in > $revision and list_contains($steps, cleared.step)
group by class_partitions.fund;

-- name: cell_rows
-- One row per fund and month of the grid: the current rows that these tables and queries have stored for it.
with stored as (
    select 'returns' as source, share_class, as_of, replaced_in from history.returns
    union all
    select 'oekb_risk', share_class, as_of, replaced_in from history.oekb_risk
    union all
    select 'oak_risk', share_class, as_of, replaced_in from history.oak_risk
    union all
    select 'benchmark_returns', share_class, as_of, replaced_in from history.benchmark_returns
    union all
    select 'benchmark_risk', share_class, as_of, replaced_in from history.benchmark_risk
    union all
    select 'category_returns', share_class, as_of, replaced_in from history.category_returns
    union all
    select source, share_class, as_of, replaced_in from history.single_figures
),

days as (
    select class_partitions.fund, greatest(stored.as_of, $first_month) as as_of, count(*) as stored_rows
    from stored
    inner join class_partitions using (share_class)
    where
        list_contains($sources, stored.source) and stored.replaced_in is null and stored.as_of >= $from_month
        and class_partitions.fund in (select unnest(from_json($funds, '["varchar"]')))
    group by all
)

select fund, month_of(as_of) as month, sum(stored_rows) as stored_rows
from days
group by all;

-- name: cell_causes
-- One row per fund and each of the latest revisions that made its figures of these steps stale, the latest first.
-- Each month has its own latest, or new prices would crowd out what an old month rests on.
with causes as (
    select
        class_partitions.fund,
        cleared.cause,
        min(cleared.from_month) as from_month,
        max(cleared.written_in) as cleared_in
    from history.cleared
    inner join class_partitions using (share_class)
    where
        list_contains($steps, cleared.step)
        and class_partitions.fund in (select unnest(from_json($funds, '["varchar"]')))
    group by all
)

select causes.fund, causes.from_month, causes.cleared_in, revisions.kind, revisions.note
from causes
inner join history.revisions on causes.cause = revisions.revision
qualify
    row_number() over (partition by causes.fund, greatest(causes.from_month, $from_month) order by causes.cause desc)
    <= $most
order by causes.fund asc, causes.cause desc;
