-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period, written_in
-- large: yes
-- One row per version of a risk figure. A figure that has no value, and no other reason, is a ratio over zero.
with stored as (
    select *, subject as holder from history.risk
    union all by name
    select *, 'benchmark' as holder from history.benchmark_risk
),

shown as (
    select *, case when family = 'relative' then 'benchmark' else subject end as holder
    from history.prescribed
    where family in ('risk', 'relative') and model is null
)

select
    stored.share_class, stored.as_of, shown.standard, shown.subject, stored.currency, shown.metric,
    period_name(shown.period, stored.as_of) as period,
    case shown.metric
        when 'expected_return' then expected_return
        when 'expected_return_pa' then expected_return_pa
        when 'volatility' then volatility
        when 'max_drawdown' then max_drawdown
        when 'recovery_days' then recovery_days
        when 'positive_months' then positive_months
        when 'risk_adjusted_return' then risk_adjusted_return
        when 'risk_free_pa' then risk_free_pa
        when 'sharpe' then sharpe
        when 'tracking_error' then tracking_error
        when 'information_ratio' then information_ratio
        when 'beta' then beta
        when 'jensen_alpha' then jensen_alpha
    end as value,
    stored.start_date, stored.end_date,
    case
        when value is null
            then coalesce(
                stored.reason,
                case when needs_varying_benchmark(shown.subject, shown.metric) then stored.cash_reason end,
                case when shown.subject = 'fund' or shown.metric = 'sharpe' then stored.fund_reason end,
                case when shown.metric in ('risk_free_pa', 'sharpe', 'jensen_alpha') then stored.rate_reason end,
                because(case
                    when shown.metric = 'recovery_days' then 'not_recovered'
                    when shown.metric = 'information_ratio' then 'zero_tracking_error'
                    when shown.metric in ('beta', 'jensen_alpha') then 'flat_benchmark'
                    else 'zero_volatility'
                end)
            )
    end as reason,
    stored.converted_from, stored.note,
    'month_end' as role,
    stored.written_in, stored.replaced_in
from stored
inner join shown using (definition, span, holder)
where month(stored.as_of) = 12 or not shown.december_only
