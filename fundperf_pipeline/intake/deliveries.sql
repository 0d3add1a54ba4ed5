-- name: same_bytes
-- One row: the first delivery in force of another file that had these bytes before this one, if any.
select min(delivery_id) as delivery_id
from live_deliveries
where
    sha256 = $sha256 and feed = $feed and delivery_id < $delivery_id
    and file_key(file, lineage) != file_key($file, $lineage);

-- name: known_paths
-- One row per path of these that a file has had before, that is a query's result, or whose bytes have been delivered.
select file
from (select unnest(from_json($files, '[{"file": "varchar", "sha256": "varchar"}]'), recursive := true)) as waiting
where
    is_query_result(file)
    or file in (select deliveries.file from history.deliveries)
    or file in (select inbox_files.file from history.inbox_files)
    or sha256 in (
        select deliveries.sha256 from history.deliveries
        where deliveries.feed = $feed and deliveries.rows_read > 0
    );

-- name: place_at
-- One row: whether a file that comes to this path is another's next version. Else it may follow one: that which was
-- moved from here and is not read under a new name, or that whose latest version it is a copy of.
with copied as (
    select lineage
    from live_deliveries
    where feed = $feed and not refused
    qualify precedence = max(precedence) over (partition by lineage) and sha256 = $sha256 and rows_read > 0
),

lying as (
    select
        max(case when deliveries.last_path = $file then deliveries.lineage end) as lineage,
        max(case
            when deliveries.last_path = $file then deliveries.follows
            when deliveries.file = $file then deliveries.lineage
        end) as follows
    from history.inbox_files
    inner join history.deliveries using (delivery_id)
    where inbox_files.file = $file
)

select
    lineage,
    case
        when lineage is not null or is_query_result($file) then follows
        else coalesce(follows, (select min(copied.lineage) from copied))
    end as follows
from lying;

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

-- name: forerunners
-- One row per latest delivery before this one of a file whose name differs at most in its digits. There are none if
-- this one is refused, or its reading already doubts its end.
select sha256
from live_deliveries
where
    feed = $feed and not refused and delivery_id < $delivery_id and without_numbers(file) = without_numbers($file)
    and not exists (
        select 1 from history.problems
        where problems.delivery_id = $delivery_id and (cause in ('file_refused', 'cut off') or message = $cut_off)
    )
order by precedence desc
limit $most;
