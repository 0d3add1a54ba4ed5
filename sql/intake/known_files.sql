-- One row per path that the inbox has had, with its last bytes.
select inbox_files.*, deliveries.sha256, deliveries.refused
from history.inbox_files
inner join history.deliveries using (delivery_id)
