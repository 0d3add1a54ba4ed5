-- One row per restated figure of these classes, or of all.
select * replace (strftime(restated_at, '%Y-%m-%dT%H:%M:%S.%fZ') as restated_at)
from restatements
where len($share_class) = 0 or list_contains($share_class, share_class)
order by revision, share_class, as_of, standard, subject, currency, metric, period
