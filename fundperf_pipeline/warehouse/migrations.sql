-- name: has_format
-- One row: whether the file has been set up.
select count(*) > 0 as has_format
from duckdb_tables()
where table_name = 'warehouse_format';

-- name: format
-- One row: the format version, and the fingerprint of the installed views.
select version, fingerprint
from warehouse_format;
