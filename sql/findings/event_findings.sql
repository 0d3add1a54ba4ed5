-- kind: view
-- grain: share_class, delivery_id, line, message
-- needs: fund_events
-- adds_to: finding_details
-- One row per merger, relaunch or indicative history that cannot be used as it was delivered, or ends a track record.
with indicative as (
    select
        fund_events.*,
        case
            when history_kind = 'other_portfolio' and complies_with is null then 'indicative_history.standard'
            when date >= classes.launch_date then 'indicative_history'
            when index not in (select index_levels.index from index_levels) then 'indicative_history.index'
        end as code
    from fund_events
    inner join classes using (share_class)
    where type = 'indicative_history'
)

select
    'fund_events' as feed,
    share_class, date, delivery_id, line,
    because(code, {
        'index': index, 'hint': hint_at_index(index, (select list(distinct levels.index) from index_levels as levels))
    }) as message
from indicative
where code is not null
union all
select 'fund_events', share_class, date, delivery_id, line, because('merger', { 'other': absorbed_class, 'why': fault })
from mergers
where fault is not null
union all
select
    'fund_events', share_class, date, delivery_id, line, because('track_record_restarts', { 'other': absorbed_class })
from mergers
where restarts
union all
select
    'fund_events', share_class, date, fund_events.delivery_id, fund_events.line,
    because('relaunch_after_termination', { 'termination_date': termination_date })
from fund_events
inner join first_class_rows using (share_class)
where type = 'relaunch' and date > termination_date
