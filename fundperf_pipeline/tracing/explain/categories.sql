-- name: peers
-- One row per class of the batch's categories, currency, month end and span: its return, and its line of master data.
select peers.*, classes.delivery_id, classes.line
from peer_returns as peers
inner join classes using (share_class)
order by peers.cumulative desc, share_class asc;
