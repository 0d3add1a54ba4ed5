-- kind: view
-- grain: none
-- large: yes
-- One row per series of a feed and class whose `steps` read it. The class reads no day after `used_until`.
-- A setting counts as a series of the feed `settings`, under the name of its reach.
with by_setting as (
    -- Every reader is dated by share_classes.
    select share_class, 'share_classes' as input, 'all' as series from class_partitions
    union all
    select share_class, 'share_classes', 'standard ' || unnest(string_split(lower(standards), ' ')) from share_classes
    union all
    select share_class, 'price_sources', 'requested_day' from classes
    union all
    -- The reason for a missing rate quotes the setting, so this also reaches a class that has no rates.
    select share_class, 'fx for ' || purpose, 'fx' from conversions
    union all
    select distinct share_class, input, feed from series_uses
    where feed in ('rates', 'index_levels') and not is_own
    union all
    select distinct share_class, input, split_part(input, ' ', 3)
    from class_standards
    inner join readings on list_contains(families, reader)
    where starts_with(input, 'settings for ') and (input != 'settings for risk' or has_risk_setting)
),

uses as materialized (
    select share_class, input, feed, series, last_day(until_day) as until_day, is_own from series_uses
    union all
    select share_class, input, 'settings', series, forever(), false from by_setting
),

by_input as (
    select input, string_agg(distinct step, ' ') as steps
    from readings
    where not is_limited
    group by input
)

select feed, series, share_class, steps, until_day as used_until, is_own
from uses
inner join by_input using (input)
union all
select distinct feed, series, share_class, step, least(uses.until_day, limited.until_day), uses.is_own
from uses
inner join limited_readings as limited using (share_class, input)
union all
select 'settings', 'all', share_class, 'markets', forever(), false from prepared.track_ranges
where basis in ('index', 'fx', 'rate')
