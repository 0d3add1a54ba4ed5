-- name: name_range
-- One row: the range of names that the macro near_batch admits.
with named as (
    select unnest(from_json($names, '["varchar"]')) as share_class
)

select [min(name), max(name)] as name_range
from (
    select share_class as name from named
    union all
    select absorbed_class from merger_chains
    semi join named using (share_class)
);

-- name: settings
-- One row: the settings in force, or none before the first run.
select settings, version, calculation
from current_settings;
