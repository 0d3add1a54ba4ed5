-- name: same_bytes
-- One row: the first delivery in force of another file that had these bytes before this one, if any.
select min(delivery_id) as delivery_id
from live_deliveries
where
    sha256 = $sha256 and feed = $feed and delivery_id < $delivery_id
    and file_key(file, lineage) != file_key($file, $lineage);

-- name: known_paths
-- One row per path of these that a file has had before, or that is a query's result.
select file from history.deliveries
where file in (select unnest(from_json($files, '["varchar"]')))
union
select file from history.inbox_files
where file in (select unnest(from_json($files, '["varchar"]')))
union
select file from unnest(from_json($files, '["varchar"]')) as paths (file)
where is_query_result(file);

-- name: place_at
-- One row: whether a file that comes to this path is another's next version, or follows one that was moved elsewhere.
-- One that is read under a new name has left for good.
select
    max(case when deliveries.last_path = $file then deliveries.lineage end) as lineage,
    max(case
        when deliveries.last_path = $file then deliveries.follows
        when deliveries.file = $file then deliveries.lineage
    end) as follows
from history.inbox_files
inner join history.deliveries using (delivery_id)
where inbox_files.file = $file;

-- name: has_versions
-- One row: whether a version of the file has been delivered.
select exists(
    select 1 from history.deliveries
    where file_key(file, lineage) = file_key($file, $lineage)
) as has_versions;

-- name: is_linked
-- One row: whether a delivery amends or deletes this document.
select exists(
    select 1 from history.document_links
    where document = $document
) as is_linked;
