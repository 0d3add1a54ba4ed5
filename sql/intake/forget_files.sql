-- Makes way for what now lies at these paths.
delete from history.inbox_files
where file in (select unnest(json_extract_string($files, '$[*].file')))
