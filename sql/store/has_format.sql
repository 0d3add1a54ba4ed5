-- One row: whether the file has been set up.
select count(*) > 0 as has_format
from duckdb_tables()
where table_name = 'warehouse_format'
