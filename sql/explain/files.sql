-- One row per delivery: the path of its file in the workspace.
select delivery_id, 'inbox/' || file as file
from history.deliveries
