-- name: differences
-- One row per figure of a release that the recomputed ones do not bear out.
select
    share_class, as_of, standard, subject, currency, metric, period,
    given.value as released,
    candidates.value as recomputed,
    candidates.reason, candidates.start_date, candidates.end_date,
    (given.start_date is distinct from candidates.start_date or given.end_date is distinct from candidates.end_date)
        as has_other_dates
from given_figures as given
left join candidates using (share_class, as_of, standard, subject, currency, metric, period)
left join meaningless_ratios as unshown using (share_class, as_of, standard, subject, currency, metric, period)
where
    candidates.unit is null
    or has_other_dates
    or not coalesce(
        abs(given.value - candidates.value) <= $tolerance * greatest(abs(given.value), 1),
        given.value is null and (candidates.value is null or unshown.metric is not null)
    );
