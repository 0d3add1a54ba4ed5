-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period, written_in
-- large: yes
-- One row per version of a figure, from the revision that wrote it to the one that replaced it. Its `reason`
-- is as the queries gave it: a code with its arguments and its cause.
with versions as (
    select * from return_figures
    union all by name
    select * from risk_figures
    union all by name
    select * exclude (source), 'month_end' as role from history.single_figures
)

select
    share_class, as_of, standard, subject, currency, metric, period,
    case when isfinite(versions.value) then versions.value end as value,
    metrics.unit, start_date, end_date,
    case when isfinite(versions.value) then null else coalesce(versions.reason, because('not_finite')) end
        as reason,
    converted_from, note, role, written_in, replaced_in, metrics.family
from versions
inner join metrics using (metric)
where versions.value is not null or versions.reason is not null
