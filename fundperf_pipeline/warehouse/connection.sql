-- name: last_revision
-- One row: the latest revision, and when it was recorded.
select coalesce(max(revision), 0) as revision, arg_max(recorded_at, revision) as recorded_at
from history.revisions;

-- name: add_revision
-- Records a revision for each note, with what the clock shows. revision_times.py deals with a wrong one.
insert into history.revisions
select $revision + noted.place - 1, $now, $kind, noted.note, $user, $run_id
from unnest(from_json($notes, '["varchar"]')) with ordinality as noted (note, place);

-- name: revision_times
-- One row per revision.
select revision, recorded_at
from history.revisions
order by revision;

-- name: revision_row_groups
-- Every change adds a revision, so this counts the checkpoints since row groups were last merged.
select count(distinct row_group_id) as row_groups
from pragma_storage_info('history.revisions');

-- name: is_idle
-- One row: whether the connection has nothing that closing it would lose, but the cached views.
select
    getvariable('known_revision') is null
    and $cached = (
        select count(*) from duckdb_tables()
        where database_name = 'temp'
    )
    and not exists (
        select 1 from duckdb_views()
        where database_name = 'temp' and not internal
    ) as is_idle;

-- name: format
-- One row: the format version, and the fingerprint of the installed views.
select version, fingerprint
from warehouse_format;
