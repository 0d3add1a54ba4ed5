-- name: load
-- Adds a file's rows to a table of the history.
insert into history.{{ table }} by name
select * from read_parquet($file);
