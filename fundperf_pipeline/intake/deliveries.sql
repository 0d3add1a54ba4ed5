-- name: same_bytes
-- One row: the first delivery of the feed that had these bytes before this one, if any.
select min(delivery_id) as delivery_id
from history.deliveries
where sha256 = $sha256 and feed = $feed and delivery_id < $delivery_id;

-- name: known_paths
-- One row per path of these that a file has had before.
select file from history.deliveries
where file in (select unnest(from_json($files, '["varchar"]')))
union
select file from history.inbox_files
where file in (select unnest(from_json($files, '["varchar"]')));

-- name: lineage_at
-- One row, if a file that comes to this path replaces another: one that was moved elsewhere is not replaced.
select deliveries.lineage
from history.inbox_files
inner join history.deliveries using (delivery_id)
where inbox_files.file = $file and deliveries.last_path = $file;

-- name: last_version
-- One row, if a version of the file is in force: the latest.
select precedence, sha256, size
from live_deliveries
where lineage = $lineage and not refused
order by precedence desc
limit 1;

-- name: is_linked
-- One row: whether a delivery amends or deletes this document.
select exists(
    select 1 from history.document_links
    where document = $document
) as is_linked;
