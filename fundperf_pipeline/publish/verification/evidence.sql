-- name: reading_versions
-- One row per delivery: the version of fundperf that read it. Each run stores its settings before it takes a file in.
select deliveries.delivery_id, settings.version
from history.deliveries
asof inner join history.settings on deliveries.written_in > settings.written_in;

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
