-- One row per class or market series of the batch, with the months to compute.
create or replace temporary table scope as
select unnest(
    from_json($scope, '[{"share_class": "varchar", "from_month": "date", "to_month": "date"}]'), recursive := true
)
