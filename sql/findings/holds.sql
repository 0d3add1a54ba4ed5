-- kind: view
-- grain: finding, share_class
-- needs: suspect_reach
-- One row per finding of `doubts`, and class or index that it holds back under its `standards`, for the month ends from
-- `first_day` to before `until_day`. `is_recent` says that for the latest month end of a class that goes on.
-- A peer's suspect data holds no class back: a release goes without the figures that compare them.
with reach as materialized (
    select * exclude (until_day), is_spike and not is_valued as is_daily
    from suspect_reach
    where not is_peer and (not is_daily or daily_standards is not null)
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

ended as (
    select distinct share_class
    from (
        select share_class, termination_date as last_day from first_class_rows
        union all
        select absorbed_class, date from mergers
    )
    where last_day < (
        select max(valuations.day) from prepared.valuations
        where valuations.role = 'month_end' and valuations.basis != 'index' and valuations.price_date is not null
    )
),

relaunched as (
    select reach.finding, reach.share_class, min(events.date) as relaunched_on
    from reach
    inner join fund_events as events on reach.share_class = events.share_class and reach.last_day < events.date
    where events.type = 'relaunch'
    group by all
)

select
    finding, share_class, first_day, is_index,
    if(is_daily, daily_standards, standards) as standards,
    least(
        forever(), relaunched_on, case when is_daily then month_of(last_day) + to_months(daily_months + 1) end
    ) as until_day,
    coalesce(months.month_end < until_day, true) and ended.share_class is null as is_recent
from reach
inner join months using (share_class)
left join relaunched using (finding, share_class)
left join ended using (share_class)
where
    (reach.last_day >= months.first_date or list_contains(readers, 'indicative'))
    and (not is_index or list_has_any(reach.standards, (select list(distinct standard) from class_standards)))
