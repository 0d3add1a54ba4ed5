-- name: same_bytes
-- One row: the first delivery of the feed that had these bytes, if any.
select min(delivery_id) as delivery_id
from history.deliveries
where sha256 = $sha256 and feed = $feed;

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

-- name: replace_rows
-- Ends the stored rows that the file corrects or withdraws.
update history.{{ feed }} set replaced_in = $revision
where rowid in (
    select compared.stored_id from compared
    where not compared.passed_over
);

-- name: add_rows
-- Stores the file's new rows, sorted so that reading one class skips the others. Only delivered columns are sorted.
insert into history.{{ feed }} by name
select *, $delivery_id as delivery_id, $revision as written_in
from (
    select columns(lambda name: list_contains(getvariable('delivered_columns'), name) or name = 'newest_issue')
    from (
        select staged.*, greatest(staged.issued_at, compared.newest_issue) as newest_issue
        from {{ rows }} as staged
        left join compared using (row_id)
        where compared.passed_over is not true
    )
    order by {{ key }}
);

-- name: count_dropped_rows
-- Counts the rows that a delivery withdrew by no longer having them.
update history.deliveries
set
    rows_withdrawn = deliveries.rows_withdrawn + (
        select count(*)
        from history.{{ feed }} as stored
        anti join history.{{ feed }} as staged on {{ same_key }} and staged.written_in = $revision
        where stored.replaced_in = $revision and not stored.deleted
    )
where delivery_id = $delivery_id;
