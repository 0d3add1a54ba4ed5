-- One row per month end of those named and class with a figure that has changed at its published precision.
select as_of, share_class, max(revision) as revision
from restatements
where changed_as_published and list_contains($months, as_of)
group by all
