-- kind: view
-- grain: share_class, step, cause
-- large: yes
-- One row per class, step and cause that the pending changes make stale, from which month on.
with last_months as (
    select share_class, last_day(max(last_date)) as last_month_end
    from prepared.track_ranges
    group by share_class
),

reached as (
    select
        touches.*, dependants.share_class, dependants.is_own,
        unnest(string_split(dependants.steps, ' ')) as step
    from history.touches
    inner join dependants using (feed, series)
    where touches.day <= dependants.used_until
    union all
    select *, series as share_class, true as is_own, 'markets' as step
    from history.touches
    where feed in ('fx', 'rates', 'index_levels') and not derived
),

direct as (
    select reached.share_class, step, day, cause
    from reached
    left join last_months using (share_class)
    where
        case
            when step = 'prices' then not (derived and feed = 'nav')
            else is_own or step = 'markets' or day <= last_month_end
        end
),

-- A step that compares peers is stale for each category that the fund has had.
stale_categories as (
    select share_classes.category, direct.step, direct.cause, min(direct.day) as day
    from direct
    inner join share_classes using (share_class)
    semi join readings on direct.step = readings.step and readings.input = 'categories'
    group by all
),

with_peers as (
    select * from direct
    union all
    select share_classes.share_class, stale_categories.step, stale_categories.day, stale_categories.cause
    from stale_categories
    inner join share_classes using (category)
    inner join last_months using (share_class)
    where stale_categories.day <= last_months.last_month_end
)

select share_class, step, month_of(min(day)) as from_month, forever() as to_month, cause
from with_peers
group by share_class, step, cause
