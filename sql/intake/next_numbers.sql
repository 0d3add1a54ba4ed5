-- One row: the next delivery's number, the first delivery of the feed that had the same bytes, and whether any of the
-- feed's deliveries had a problem.
select
    coalesce(max(delivery_id), 0) + 1 as delivery_id,
    min(delivery_id) filter (where sha256 = $sha256 and feed = $feed) as same_bytes,
    coalesce(bool_or(feed = $feed and delivery_id in (select problems.delivery_id from history.problems)), false)
        as had_problems
from history.deliveries
