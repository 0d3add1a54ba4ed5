-- name: readings
-- One row per reading of a file that is not revoked, the accepted one first.
select delivery_id, refused
from deliveries
where precedence = $precedence and revoked_at is null
order by refused;

-- name: gist
-- One row: a digest of the file's rows, and their series.
select sum(hash({{ key }}, {{ values }})) as digest, list(distinct {{ series }}) as series
from {{ rows }} as probe;

-- name: follow_reading
-- Lets the paths that had a file stand for its new reading, so that it is known if it comes back.
update history.inbox_files set delivery_id = $delivery_id, reading_rule = $reading_rule
where delivery_id = $former_id;
