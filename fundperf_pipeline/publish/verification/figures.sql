-- name: requested_days
-- One row per day that figures are kept for.
select day
from requested_days
order by day;

-- name: differences
-- One row per figure of a release that the recomputed ones do not bear out. The tolerance is a hundred times that of
-- same_number: a stored row is kept while it is within that, and sums differ in their last bits between machines.
select
    share_class, as_of, standard, subject, currency, metric, period,
    given.value as released,
    candidates.value as recomputed
from given_figures as given
left join candidates using (share_class, as_of, standard, subject, currency, metric, period)
left join meaningless_ratios as unshown using (share_class, as_of, standard, subject, currency, metric, period)
where
    candidates.unit is null
    or not coalesce(
        abs(given.value - candidates.value) <= 1e-9 * greatest(abs(given.value), 1),
        given.value is null and (candidates.value is null or unshown.metric is not null)
    )
    or given.start_date is distinct from candidates.start_date
    or given.end_date is distinct from candidates.end_date
order by all;
