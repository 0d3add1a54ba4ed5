-- name: columns
-- One row per view or table, with its columns as they are declared.
select table_name, string_agg(format('"{}" {}', column_name, data_type), ', ' order by column_index) as declarations
from duckdb_columns()
where database_name = current_database() and schema_name = 'main' and not internal
group by table_name;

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

-- name: create
-- Hides a view behind a table.
create temporary table {{ view }} as {{ query }};

-- name: rename
-- Takes that table out of the way, or puts it back.
alter table temp.{{ view }} rename to {{ name }};

-- name: drop
-- Lets the view show again.
drop table if exists temp.{{ view }};
