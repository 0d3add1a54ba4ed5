-- Records what now lies at these paths.
insert into history.inbox_files
select unnest(from_json(
    $files,
    '[{"file": "varchar", "signature": "varchar", "reading_rule": "varchar",
    "delivery_id": "integer", "present": "boolean"}]'
), recursive := true)
