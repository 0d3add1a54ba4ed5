-- name: set_format
-- Records that the tables and views are this release's.
update warehouse_format set version = $version, fingerprint = $fingerprint;

-- name: reading_terms
-- One row: the last run's bound on memory, and the last revision before a run that has not ended.
select
    (select settings ->> '$.operation.memory_mb' from current_settings) as memory_mb,
    (select min(began_after) filter (where ended_with is null) from history.runs) as began_after;
