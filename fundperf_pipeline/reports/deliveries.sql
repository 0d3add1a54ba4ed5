-- name: deliveries
-- One row per delivery.
select
    delivery_id as delivery,
    strftime(taken_in_at, '%Y-%m-%dT%H:%M:%S.%fZ') as taken_in_at,
    feed,
    'inbox/' || file as file,
    case when revoked_at is not null then 'revoked' when refused then 'refused' else 'in force' end as state,
    rows_read, rows_new, rows_corrected, rows_withdrawn,
    coalesce(refusals.rows_refused, 0) as rows_refused,
    first_day, last_day, size, sha256,
    strftime(revoked_at, '%Y-%m-%dT%H:%M:%S.%fZ') as revoked_at,
    revoked_by, revocation_reason
from deliveries
left join (
    select delivery_id, count(*) as rows_refused from history.problems
    where severity = 'error' and cause not in ('file_refused', 'gone_row')
    group by delivery_id
) as refusals using (delivery_id)
order by delivery_id;
