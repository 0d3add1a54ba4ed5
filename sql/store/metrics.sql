-- One row per metric of the catalogue.
create or replace table metrics as
select unnest($names) as metric, unnest($units) as unit, unnest($places) as places
