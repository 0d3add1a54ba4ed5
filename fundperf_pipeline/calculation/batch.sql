-- name: scope
-- One row per class or market series of the batch, with the months to compute.
select
    unnest(
        from_json(
            $scope, '[{"share_class": "varchar", "from_month": "date", "to_month": "date", "goes_on": "boolean",
            "stale_from": "date", "sisters_from": "date"}]'
        ),
        recursive := true
    );

-- name: name_range
-- One row: the range of names that the macro near_batch admits.
select [min(name), max(name)] as name_range
from (
    select share_class as name from scope
    union all
    select absorbed_class from merger_chains
    semi join scope using (share_class)
);
