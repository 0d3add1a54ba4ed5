-- One row per class and cause of restatements.
select
    share_class,
    cause,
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
order by min(revision), share_class
