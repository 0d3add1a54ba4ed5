-- One row per row that a delivery in force has for an unsettled key.
create or replace temporary table candidates as
select stored.* exclude (newest_issue, written_in, replaced_in)
from history.{{ feed }} as stored
semi join unsettled_keys as staged on {{ same_key }}
semi join live_deliveries on stored.delivery_id = live_deliveries.delivery_id
