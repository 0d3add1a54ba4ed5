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
order by revision, share_class, date
