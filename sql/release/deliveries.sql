-- One row per delivery in force, in the order in which they apply.
select delivery_id, feed, file, sha256, size, reading_rule, precedence, refused, taken_in_at
from deliveries
where revoked_at is null
order by precedence
