-- name: columns
-- One row per view or table, with its columns as they are declared.
select table_name, string_agg(format('"{}" {}', column_name, data_type), ', ' order by column_index) as declarations
from duckdb_columns()
where database_name = current_database() and schema_name = 'main' and not internal
group by table_name;
