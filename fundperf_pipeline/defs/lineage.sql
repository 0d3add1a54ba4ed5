-- name: columns
-- One row per column of each table and view of the warehouse.
select
    case when schema_name = 'main' then table_name else schema_name || '.' || table_name end as relation,
    column_name, data_type
from duckdb_columns()
where not internal
order by relation, column_index;
