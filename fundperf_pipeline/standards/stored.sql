-- name: settings
-- One row: the settings in force, or none before the first run.
select settings, version, calculation from current_settings;

-- name: replace_metrics
-- One row per metric of the catalogue.
create or replace table metrics as
select
    unnest(
        from_json($metrics, '[{"metric": "varchar", "unit": "varchar", "places": "integer", "family": "varchar"}]'),
        recursive := true
    );

-- name: replace_readings
-- One row per reader, step of it and input that makes it stale. warehouse/readers.py says what the columns mean.
create or replace table readings as
select
    unnest(from_json(
        $readings,
        '[{"reader": "varchar", "step": "varchar", "input": "varchar", "by_value": "boolean", "is_limited": "boolean",
        "is_own": "boolean"}]'
    ), recursive := true);

-- name: forget_built_in
-- Makes way for this release's built-in standards.
delete from history.prescribed
where definition = standard;

delete from history.standards
where definition = standard;

-- name: end_house_standards
-- Ends the company's own standards.
update history.standards set replaced_in = $revision
where definition != standard and replaced_in is null;

-- name: house_definitions
-- One row per standard of the company's own that is in force.
select standard, definition
from history.standards
where definition != standard and replaced_in is null;

-- name: add_standard
-- Records a standard as in force.
insert into history.standards values ($definition, $standard, $rank, $is_default, $terms, $revision, null);

-- name: add_prescribed
-- Records the figures of a definition, unless it has been in force before.
insert into history.prescribed by name
select $definition as definition, $standard as standard, figures.* rename (name as period)
from (
    select
        unnest(from_json(
            $figures,
            '[{"subject": "varchar", "metric": "varchar", "family": "varchar", "model": "varchar", "name": "varchar",
            "span": "varchar", "months": "integer", "december_only": "boolean", "annualised": "varchar",
            "inside_months": "boolean", "for_closed": "boolean"}]'
        ), recursive := true)
) as figures
where $definition not in (select prescribed.definition from history.prescribed);
