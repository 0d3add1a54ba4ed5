-- name: share
-- Gives a batch its share of the machine.
set memory_limit = '{{ memory_mb }}MB';
set threads = {{ threads }};

-- name: begin
-- Gives a batch the schemas that its inputs are named by.
set enable_progress_bar = false;
create schema history;
create schema prepared;

-- name: end
-- Empties the database for the next batch. The temporary tables end with the connection.
drop schema history cascade;
drop schema prepared cascade;

-- name: load
-- Copies an input.
create {{ table_kind }} {{ table }} as select * from arrow_rows;

-- name: ended
-- One row per stored row that has changed or is gone.
select stored.row_id
from stored
anti join computed on {{ same_row }};

-- name: added
-- One row per computed row of the batch's months that is new or has changed.
select computed.*
from computed
semi join scope on computed.share_class = scope.share_class and {{ condition }}
anti join stored on {{ same_row }};
