-- name: peers
-- One row per class of the batch's categories, currency, month end and span: its return, and its line of master data.
select peers.*, named.delivery_id, named.line
from peer_returns as peers
asof inner join (
    select share_class, class_terms.valid_from, delivery_id, line
    from class_terms
    semi join share_classes using (share_class, delivery_id, line, category)
) as named on peers.share_class = named.share_class and peers.as_of >= named.valid_from
order by peers.cumulative desc, peers.share_class asc;
