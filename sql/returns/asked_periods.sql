-- kind: intermediate
-- grain: span, to_day
-- One row per period that `fundperf returns` is asked for. It `is_part` if it is only part of its month, quarter or year.
select
    unnest(
        from_json(
            coalesce(getvariable('asked_periods'), '[]'),
            '[{"span": "varchar", "from_day": "date", "to_day": "date", "is_part": "boolean"}]'
        ),
        recursive := true
    )
