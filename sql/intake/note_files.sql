-- Records what now lies at these paths.
merge into history.inbox_files as known
using (
    select unnest(from_json(
        $files,
        '[{"file": "varchar", "signature": "varchar", "reading_rule": "varchar",
        "delivery_id": "integer", "present": "boolean"}]'
    ), recursive := true)
) as found on known.file = found.file
when matched then update
when not matched then insert
