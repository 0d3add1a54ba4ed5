-- One row per stored part of a file.
select part
from history.contents
where sha256 = $sha256
order by part
