-- name: last_deliveries
-- One row per feed that has had a delivery: the last revision that took one in, or revoked one.
select deliveries.feed, max(greatest(deliveries.written_in, revocations.written_in)) as revision
from history.deliveries
left join history.revocations using (delivery_id)
group by deliveries.feed;

-- name: last_computation
-- One row: the last revision in which one of these steps stored its results, or 0.
select coalesce(max(revision), 0) as revision
from history.revisions
where kind = 'computation' and list_has_any($steps, string_split(note, ' '));

-- name: row_count
-- One row: the current rows of a versioned table, or of its view.
select count(*) as current_rows
from query_table($relation)
where replaced_in is null;
