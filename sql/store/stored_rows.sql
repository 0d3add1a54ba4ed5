-- One row per stored row that the batch answers for.
create or replace temporary table stored_rows as
select stored.rowid as row_id, stored.*
from history.{{ table }} as stored
inner join scope on stored.share_class = scope.share_class
where stored.replaced_in is null and near_batch(stored.share_class) and {{ in_scope }}
