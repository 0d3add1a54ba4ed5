-- name: content_parts
-- One row per stored part of a file.
select part
from history.contents
where sha256 = $sha256
order by part;

-- name: stored
-- One row per hash of these whose bytes are stored.
select distinct sha256
from history.contents
where sha256 in (select unnest(string_split($digests, ' ')));

-- name: content_part
-- One row: a stored part of a file.
select size, packed
from history.contents
where sha256 = $sha256 and part = $part;

-- name: last_part
-- One row: the last stored part of a file, unless that is empty.
select size, packed
from history.contents
where sha256 = $sha256 and size > 0
order by part desc
limit 1;
