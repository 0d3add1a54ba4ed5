-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per figure. `value` is unrounded, and empty where `reason` says why. `revision` is the one that wrote it.
-- `caution` names the suspect data that a value rests on, the latest first.
with cautions as (
    select
        share_class,
        list({
            'kinds': kinds, 'standards': standards, 'currencies': currencies, 'first_day': reach.first_day,
            'last_day': reach.last_day, 'is_move': is_move, 'is_spike': is_spike, 'is_valued': is_valued,
            'words': concat(
                case when cause = 'unknown_class' then 'Waiting' else 'Suspect' end, ' row of ', reach.feed,
                ' for ', series, ' on ' || date, ' (inbox/', deliveries.file, ', line ' || line, '; finding ', finding, ')'
            )
        } order by reach.first_day desc, finding asc) as suspects
    from suspect_reach as reach
    inner join history.deliveries using (delivery_id)
    group by share_class
),

cautioned as not materialized (
    select
        versions.*,
        case
            when suspects is not null and value is not null
                then list_filter(suspects, lambda reach: rests_on(versions, reach))
        end as grounds
    from figure_versions as versions
    left join cautions using (share_class)
    where is_current(written_in, replaced_in)
)

select
    share_class, as_of, standard, subject, currency, metric, period, value, unit, start_date, end_date,
    sentence(cautioned.reason) as reason,
    converted_from, note,
    written_in as revision,
    reason_code(cautioned.reason) as reason_code,
    grounds[1].words || case when len(grounds) > 1 then format(', and {} more.', len(grounds) - 1) else '.' end as caution
from cautioned
