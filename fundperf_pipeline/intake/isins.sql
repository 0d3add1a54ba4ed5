-- name: known_classes
-- One row per ISIN that means a class.
select isin, share_class
from class_isins
where regexp_full_match(isin, $shape);

-- name: delivered_classes
-- One row per ISIN of a delivery whose rows went to a class.
select isin, share_class
from history.delivered_isins
where delivery_id = $delivery_id and share_class is not null;
