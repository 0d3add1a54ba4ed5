-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- large: yes
-- One row per figure that publications leave out: one that divides by a benchmark's volatility of less than 0.5 %.
select
    share_class, as_of, standard, subject, currency, metric,
    period_name(period, as_of) as period
from history.benchmark_risk
inner join history.prescribed using (definition, span)
where
    is_current(written_in, replaced_in) and volatility < 0.5 and needs_varying_benchmark(subject, metric)
    and (month(as_of) = 12 or not december_only)
