-- name: restatements
-- One row per restated figure of these classes, or of all.
select * replace (strftime(restated_at, '%Y-%m-%dT%H:%M:%S.%fZ') as restated_at)
from restatements
where len($share_class) = 0 or list_contains($share_class, share_class)
order by revision, share_class, as_of, standard, subject, currency, metric, period;

-- name: restatement_summary
-- One row per class and cause of restatements.
select
    share_class, cause,
    min(as_of) as first_day,
    count(*) as figures,
    count(*) filter (where changed_as_published) as changed_as_published,
    count(*) filter (where new_value is null) as withdrawn,
    max(nav_error_pct) as nav_error_pct,
    max(nav_error_limit_pct) as nav_error_limit_pct,
    bool_or(exceeds_limit) as exceeds_limit
from restatements
where len($share_class) = 0 or list_contains($share_class, share_class)
group by share_class, cause
order by min(revision), share_class;

-- name: nav_errors
-- One row per price that was corrected after the revision in the variable `restated_after`, and was wrong by more than
-- its class's limit. It need not have restated a figure: most prices neither close a month nor are the latest.
select share_class, date, error_pct as nav_error_pct, nav_error_limit_pct, revisions.note as cause
from nav_corrections
inner join nav_error_limits using (share_class)
inner join history.revisions using (revision)
where
    revision > getvariable('restated_after')
    and is_above_limit(error_pct, nav_error_limit_pct)
    and (len($share_class) = 0 or list_contains($share_class, share_class))
order by revision, share_class, date;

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
