-- One row per stored row that the batch has computed again, unchanged.
create or replace temporary table kept_rows as
select stored.row_id as stored_id, computed.rowid as computed_id
from {{ relation }} as computed
inner join stored_rows as stored on {{ same_row }}
