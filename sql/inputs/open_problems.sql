-- kind: view
-- grain: delivery_id, number
-- One row per refused row or file, or remark, that no delivery in force has answered.
with answered as (
    select closures.delivery_id, closures.number
    from history.closures
    semi join live_deliveries on closures.closed_by = live_deliveries.delivery_id
    where coalesce(is_known(closures.written_in), true)
)

select problems.* exclude (written_in), live_deliveries.feed, live_deliveries.file, live_deliveries.refused
from history.problems
inner join live_deliveries using (delivery_id)
anti join answered using (delivery_id, number)
where problems.severity != 'note' and coalesce(is_known(problems.written_in), true)
