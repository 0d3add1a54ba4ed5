-- kind: stored
-- step: risk
-- grain: share_class, subject, definition, currency, as_of, span
-- One row per series, standard, month end and span: the risk figures that need no benchmark (OeKB 2.1, 2.2, 3.1-3.4;
-- OAK 4, 9.7). Those that no other one rests on are left empty unless the standard has them.
with measured as (
    select *, case when withheld is null then sqrt(per_year) * deviation_of(sum_rr, sum_r, n, divisor) end as deviation
    from risk_windows
),

wanted as (
    select
        term, definition, names_basis,
        list_has_any(metrics, ['expected_return', 'expected_return_pa']) as has_mean,
        list_contains(metrics, 'positive_months') as has_gains,
        list_contains(metrics, 'risk_adjusted_return') as has_adjusted,
        list_contains(metrics, 'recovery_days') as has_recovery
    from risk_terms
)

select
    series.share_class, series.subject, wanted.definition, series.currency, series.converted_from, measured.as_of,
    measured.span, measured.start_date, measured.end_date,
    case when names_basis then risk_basis(in_logs, per_year) end as note,
    case when has_mean and withheld is null then 100 * sum_r / n end as expected_return,
    per_year * expected_return as expected_return_pa,
    100 * deviation as volatility,
    case when withheld is null then 100 * drawdowns.drawdown end as max_drawdown,
    case when has_recovery and withheld is null then drawdowns.recovery_days end as recovery_days,
    case when has_gains and withheld is null then 100 * gains / n end as positive_months,
    case when has_adjusted then ratio(return_pa, deviation) end as risk_adjusted_return,
    100 * money_market_pa as risk_free_pa,
    ratio(return_pa - money_market_pa, deviation) as sharpe,
    measured.withheld as reason,
    measured.risk_free_withheld as rate_reason
from measured
inner join wanted using (term)
inner join series using (series)
left join fund_drawdowns as drawdowns using (start_slot, end_slot)
