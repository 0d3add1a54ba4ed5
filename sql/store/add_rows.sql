-- Stores the computed rows that are new or have changed.
insert into history.{{ table }} by name
select computed.*, $revision as written_in
from {{ relation }} as computed
anti join kept_rows on computed.rowid = kept_rows.computed_id
