-- kind: intermediate
-- grain: share_class, is_own, source_class, from_day
-- One row per class of the batch and stretch of its track record. That of the basis `own` is one stretch.
select *, false as is_own from track_records
semi join scope using (share_class)
union all
select share_class, share_class, null, beginning(), forever(), 1, true, true from own_records
semi join scope using (share_class)
where needs_both
