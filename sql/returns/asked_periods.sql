-- kind: intermediate
-- grain: span, to_day
-- One row per period that `fundperf returns` is asked for. `is_part` marks less than a whole month, quarter or year.
select
    unnest(
        from_json(
            coalesce(getvariable('asked_periods'), '[]'),
            '[{"span": "varchar", "from_day": "date", "to_day": "date", "is_part": "boolean"}]'
        ),
        recursive := true
    )
