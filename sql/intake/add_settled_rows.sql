-- Stores, for each unsettled key, the row that the deliveries in force lead to when they are applied in order.
insert into history.{{ feed }} by name
with in_order as (
    select
        candidates.*,
        live_deliveries.precedence,
        max(issued_at) over (partition by {{ key }} order by live_deliveries.precedence) as newest_issue
    from candidates
    inner join live_deliveries using (delivery_id)
)

select * exclude (precedence), $revision as written_in
from in_order
where coalesce(issued_at >= newest_issue, true)
qualify row_number() over (partition by {{ key }} order by precedence desc, line asc) = 1
order by {{ key }}
