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
