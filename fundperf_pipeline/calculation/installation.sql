-- name: metrics
-- One row per metric of the catalogue.
create or replace table metrics as
select unnest($names) as metric, unnest($units) as unit, unnest($places) as places;

-- name: set_format
-- Records that the tables and views are this release's.
update warehouse_format set version = $version, fingerprint = $fingerprint;
