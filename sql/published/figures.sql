-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- large: yes
-- One row per figure. `value` is unrounded, and empty where `reason` says why. `revision` is the one that wrote it.
-- `caution` names the suspect data that a value rests on, the latest first. `status` is final, suspect or withheld.
with cautioned as not materialized (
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
    caution_of(grounds) as caution,
    status_of(value, caution) as status
from cautioned
