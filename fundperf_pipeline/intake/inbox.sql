-- name: known_files
-- One row per path that the inbox has had, with its last bytes.
select
    inbox_files.*, deliveries.sha256, deliveries.refused,
    deliveries.file as delivered_as,
    delivery_id in (select revocations.delivery_id from history.revocations) as revoked
from history.inbox_files
inner join history.deliveries using (delivery_id);

-- name: strays
-- One row per file or folder of the inbox that the last run could not take in.
select file, message
from history.strays
order by file;

-- name: clear_strays
-- Makes way for this run's strays.
truncate history.strays;

-- name: add_stray
-- Records a file or folder that cannot be taken in.
insert into history.strays values ($file, $message);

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
    "delivery_id": "integer", "present": "boolean"}]'
), recursive := true);

-- name: is_class
-- One row: whether a class has this name.
select $name in (select share_class from share_classes) as is_class;

-- name: is_awaited
-- One row: whether rows wait for a class of this name.
select $name in (select share_class from waiting_rows) as is_awaited;

-- name: delivery
-- One row: a delivery, and whether it has been revoked.
select *
from deliveries
where delivery_id = $delivery_id;

-- name: delivery_count
-- One row: the number of the last delivery.
select coalesce(max(delivery_id), 0) as delivery_id
from history.deliveries;
