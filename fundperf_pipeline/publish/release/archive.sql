-- name: record
-- Records a release as let out.
insert into history.releases values ($revision, $as_of, $release, $manifest_sha256, $share_classes);

-- name: is_on_record
-- One row: whether the warehouse recorded this release, with this manifest.
select count(*) > 0 as is_on_record from history.releases
where as_of = $as_of and release = $release and manifest_sha256 = $manifest_sha256;

-- name: on_record
-- One row per release that the warehouse recorded, up to this month end.
select distinct as_of, release from history.releases
where as_of <= $as_of
order by all;

-- name: names
-- One row per release that the warehouse recorded for this month end.
select release from history.releases
where as_of = $as_of;

-- name: with_manifest
-- One row per release that was recorded with this manifest.
select as_of, release from history.releases
where manifest_sha256 = $manifest_sha256;

-- name: strike_off
-- Removes the record of a release that never appeared.
delete from history.releases
where as_of = $as_of and release = $release;

-- name: deliveries
-- One row per delivery in force, in the order in which they apply.
select
    delivery_id, feed, file, sha256, size, reading_rule, precedence, refused, taken_in_at, lineage, follows, read_on,
    reader
from deliveries
where revoked_at is null
order by precedence;

-- name: last_closed_month
-- One row: the latest month end before today for which a class has a closing price.
select max(day) as as_of
from prepared.valuations
where basis in ('nav', 'market') and role = 'month_end' and price_date is not null and day < $today;
