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

-- A class that has left its fund or currency is no longer compared with the classes there.
former_sisters as (
    select classes.share_class, 'prices' as step, beginning() as day, touches.cause
    from history.touches
    inner join history.share_classes as former on touches.series = former.share_class
    inner join classes
        on
            coalesce(former.fund, former.share_class) = classes.fund
            and main_currency(former.currency) = classes.currency
    anti join classes as stayed
        on former.share_class = stayed.share_class and classes.fund = stayed.fund and classes.currency = stayed.currency
    where touches.feed = 'share_classes' and former.replaced_in >= touches.cause
),

with_peers as (
    select * from direct
    union all
    select * from former_sisters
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
