-- kind: view
-- grain: delivery_id
-- One row per delivery of a file that a person entered or uploaded, with who did it and why.
select delivery_id, written_in, deliveries.file, deliveries.sha256, after_revision, user_name as author, reason
from history.deliveries
asof inner join history.actions
    on deliveries.file = actions.file and deliveries.sha256 = actions.sha256 and written_in > after_revision
