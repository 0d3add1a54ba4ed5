-- name: feed_rows
-- One row per row that a feed had stored by the known revision, as it then stood.
select * replace (case when is_known(replaced_in) then replaced_in end as replaced_in)
from history.{{ table }}
where is_known(written_in);

-- name: other_rows
-- One row per row that a table had by the known revision. One with no revision of its own goes by its delivery's.
select *
from history.{{ table }}
where coalesce(is_known({{ column }}), true);

-- name: load
-- Adds a file's rows to a table of the history.
insert into history.{{ table }} by name
select * from read_parquet($file);
