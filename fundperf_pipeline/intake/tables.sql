-- name: feed_table
-- One row per delivered row that differed from the one before it. Only `replaced_in` is ever set afterwards.
create table if not exists history.{{ feed }} (
    {{ declarations }},
    delivery_id integer not null,
    line bigint not null,
    -- The latest `issued_at` of this key so far.
    newest_issue timestamp,
    -- The delivery and line of each value that it has kept of an earlier row, as in {"net_assets": [3, 17]}.
    kept_from varchar,
    written_in integer not null,
    replaced_in integer
);

-- name: add_column
-- Adds a column that a feed has gained.
alter table history.{{ feed }} add column {{ column }} {{ type }};

-- name: current_view
-- Defines the view of a versioned table: its rows as they stand, or stood at the known revision.
create or replace view {{ view }} as
select *
from history.{{ table }}
where is_current(written_in, replaced_in) and {{ condition }};

-- name: append
-- Adds rows to a table of the history.
insert into history.{{ table }} by name
select * from appended;
