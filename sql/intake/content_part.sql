-- One row: a stored part of a file.
select size, packed
from history.contents
where sha256 = $sha256 and part = $part
