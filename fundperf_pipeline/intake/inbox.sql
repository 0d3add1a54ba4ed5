-- name: known_files
-- One row per path that the inbox has had, with its last bytes.
select
    inbox_files.*, deliveries.sha256, deliveries.refused, deliveries.precedence, deliveries.last_path,
    delivery_id in (select revocations.delivery_id from history.revocations) as revoked
from history.inbox_files
inner join history.deliveries using (delivery_id);

-- name: last_readings
-- One row per delivered file that is not revoked: its latest reading, whether that refuses rows as in the future,
-- and whether one of its ISINs now means another class than it was taken for.
select
    delivery_id, precedence, written_in, last_path, sha256, reading_rule, read_on, taken_in_at,
    delivery_id in (
        select open_problems.delivery_id from open_problems
        where open_problems.cause = 'not in future'
    ) as has_future_rows,
    delivery_id in (
        select delivered.delivery_id from history.delivered_isins as delivered
        inner join class_isins using (isin)
        where coalesce(delivered.share_class, isin) != class_isins.share_class
    ) as has_other_class
from deliveries
qualify delivery_id = max(delivery_id) over (partition by precedence) and revoked_at is null
order by precedence;

-- name: files_with_isins
-- One row per feed: a file of it that names classes by their ISIN.
select min(file) as file
from live_deliveries
semi join history.delivered_isins using (delivery_id)
group by feed;

-- name: messages
-- One row per skipped file, or per source that is down, with its message.
select * exclude (known_from) from history.{{ table }}
order by all;

-- name: replace_messages
-- Puts this run's in their place.
truncate history.{{ table }};

insert into history.{{ table }}
select
    unnest(cast($names as varchar[])), unnest(cast($messages as varchar[])),
    (select coalesce(max(revisions.revision), 0) from history.revisions);

-- name: forget_files
-- Makes way for what now lies at these paths.
delete from history.inbox_files
where file in (select unnest(json_extract_string($files, '$[*].file')));

-- name: note_files
-- Records what now lies at these paths.
insert into history.inbox_files
select unnest(from_json(
    $files,
    '[{"file": "varchar", "signature": "varchar", "reading_rule": "varchar",
    "delivery_id": "integer", "present": "boolean", "awaits": "varchar"}]'
), recursive := true);

-- name: note_paths
-- Records with every reading of these files where they now lie.
update history.deliveries set last_path = places.file
from (
    select inbox_files.file, readings.precedence
    from history.inbox_files
    inner join history.deliveries as readings using (delivery_id)
    where inbox_files.present and inbox_files.file in (select unnest(json_extract_string($files, '$[*].file')))
) as places
where deliveries.precedence = places.precedence and deliveries.last_path != places.file;

-- name: vacate_paths
-- Records that the files have left the paths that they were moved from.
update history.inbox_files set present = false
from history.deliveries
where
    inbox_files.delivery_id = deliveries.delivery_id and inbox_files.present
    and inbox_files.file != deliveries.last_path;

-- name: known_names
-- One row per class, and per index that a class refers to.
select share_class as name from share_classes
union
select index from benchmarks
union
select index from fund_events
where index is not null;

-- name: deliveries
-- One row per delivery of a range, and whether it has been revoked.
select *
from deliveries
where delivery_id between $first and $last
order by delivery_id;

-- name: delivery_count
-- One row: the number of the last delivery.
select coalesce(max(delivery_id), 0) as delivery_id
from history.deliveries;
