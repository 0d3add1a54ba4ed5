-- name: unstaged_views
-- One row per view of these that nothing stands in for yet, with its columns as they are declared.
select table_name, string_agg(format('"{}" {}', column_name, data_type), ', ' order by column_index) as declarations
from duckdb_columns()
where list_contains($names, table_name) and schema_name = 'main'
group by table_name
having count(distinct database_name) = 1;

-- name: has_rows
-- One row: whether there is a row of any of these needs.
select exists({{ query }}) as has_rows;

-- name: need
-- One row per row of what a view needs.
select 1 from {{ need }};

-- name: no_rows
-- No row, in these columns.
select unnest(cast(null as struct({{ declarations }})))
where false;

-- name: rows
-- One row per row of a view.
select * from {{ view }};
