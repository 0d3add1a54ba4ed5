-- name: cleared_after
-- One row per fund whose figures of these steps were computed after a revision, with the first stale month of them.
select class_partitions.fund, min(cleared.from_month) as from_month
from history.cleared
inner join class_partitions using (share_class)
where cleared.written_in > $revision and list_contains($steps, cleared.step)
group by class_partitions.fund;

-- name: cell_rows
-- One row per fund and month of the grid: a table's current rows for it. Long figures count only if they come from
-- these models.
with days as (
    select class_partitions.fund, greatest(stored.as_of, $first_month) as as_of, count(*) as stored_rows
    from {{ table }} as stored
    inner join class_partitions using (share_class)
    where
        stored.replaced_in is null and stored.as_of >= $from_month
        and coalesce(list_contains($sources, {{ source }}), true)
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
        class_partitions.fund, cleared.cause,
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
