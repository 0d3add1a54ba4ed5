-- name: scope
-- One row per class or market series of the batch, with the months to compute.
select
    unnest(
        from_json(
            $scope, '[{"share_class": "varchar", "from_month": "date", "to_month": "date", "goes_on": "boolean"}]'
        ),
        recursive := true
    );
