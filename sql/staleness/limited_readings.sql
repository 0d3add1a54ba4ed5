-- kind: view
-- grain: share_class, reader, step, input
-- One row per class and row of `readings` whose reader is only for some classes, with the last day that it reads.
with limits as (
    {{ limits }}
    union all by name
    select cast(null as varchar) as input, cast(null as date) as until_day
)

select share_class, readings.*, coalesce(min(until_day), forever()) as until_day
from limits
inner join readings on limits.reader = readings.reader and coalesce(limits.input = readings.input, true)
group by all
