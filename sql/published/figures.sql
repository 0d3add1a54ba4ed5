-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per figure. `value` is unrounded, and empty where `reason` says why. `revision` is the one that wrote it.
select
    share_class,
    as_of,
    standard,
    subject,
    currency,
    metric,
    period,
    value,
    unit,
    start_date,
    end_date,
    reason,
    converted_from,
    note,
    written_in as revision
from figure_versions
where is_current(written_in, replaced_in)
