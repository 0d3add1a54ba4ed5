-- One row per delivery taken in after a revision, of one feed or of all, with the number of its refused rows.
with refusals as (
    select delivery_id, count(distinct line) as rows_refused
    from history.problems
    where severity = 'error'
    group by delivery_id
)

select
    deliveries.*,
    case when deliveries.refused then 0 else coalesce(refusals.rows_refused, 0) end as rows_refused
from deliveries
left join refusals using (delivery_id)
where deliveries.written_in > $revision and deliveries.feed = coalesce($feed, deliveries.feed)
order by delivery_id
