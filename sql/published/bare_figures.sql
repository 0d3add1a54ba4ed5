-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- large: yes
-- One row per figure, without its caution, which is costly to plan.
select
    share_class, as_of, standard, subject, currency, metric, period, value, unit, start_date, end_date,
    sentence(versions.reason) as reason,
    converted_from, note,
    written_in as revision,
    reason_code(versions.reason) as reason_code
from figure_versions as versions
where is_current(written_in, replaced_in)
