-- kind: view
-- grain: finding, share_class
-- needs: suspect_reach
-- One row per suspect and class or index that it holds back under its `standards`, from `first_day` on: figures rest on
-- it, and no earlier release has. A move does so only while `last_year` is the last complete calendar year, or is still
-- to be, and only until a relaunch. `is_recent` says that for the class's latest month end.
with reach as materialized (
    select * from suspect_reach
    where is_valued or not is_spike
),

months as (
    select
        share_class,
        min(price_date) as first_date,
        max(day) filter (where role = 'month_end' and price_date is not null) as month_end
    from prepared.valuations
    semi join reach using (share_class)
    group by share_class
),

relaunched as (
    select reach.finding, reach.share_class, min(events.date) as relaunched_on
    from reach
    inner join fund_events as events on reach.share_class = events.share_class and reach.last_day < events.date
    where events.type = 'relaunch'
    group by all
),

-- The first format did not store suspects, so its releases are compared with the deliveries alone.
released as (
    select reach.finding, reach.share_class
    from reach
    inner join history.deliveries on reach.newest_delivery = deliveries.delivery_id
    inner join history.releases on deliveries.written_in < releases.revision and reach.first_day <= releases.as_of
    where
        is_known(releases.revision)
        and (
            releases.share_classes is null
            or (is_move and list_contains(releases.share_classes, reach.share_class) and found_in < releases.revision)
        )
)

select
    finding, share_class, standards, first_day, gravity, is_index,
    case when is_move then year(coalesce(taken_back_on, date)) end as last_year,
    coalesce(relaunched_on, forever()) as until_day,
    coalesce(last_year >= year(months.month_end + 1) - 1, true) and coalesce(months.month_end < until_day, true)
        as is_recent
from reach
inner join months using (share_class)
left join relaunched using (finding, share_class)
anti join released using (finding, share_class)
where
    (reach.last_day >= months.first_date or list_contains(readers, 'indicative'))
    and (not is_index or list_has_any(standards, (select list(distinct standard) from class_standards)))
