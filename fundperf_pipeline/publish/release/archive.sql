-- name: record
-- Records a release as let out.
insert into history.releases values ($revision, $as_of, $release, $manifest_sha256, $share_classes, true);

-- name: on_record
-- One row per release that the warehouse recorded.
select as_of, release, manifest_sha256 from history.releases;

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
