-- name: content_parts
-- One row per stored part of a file.
select part
from history.contents
where sha256 = $sha256
order by part;

-- name: add_content_part
-- Stores a part of a file.
insert into history.contents values ($sha256, $part, $size, $packed);

-- name: content_part
-- One row: a stored part of a file.
select size, packed
from history.contents
where sha256 = $sha256 and part = $part;
