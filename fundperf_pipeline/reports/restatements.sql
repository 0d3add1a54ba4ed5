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
