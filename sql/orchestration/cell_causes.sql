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
order by causes.fund asc, causes.cause desc
