-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period, written_in
-- One row per version of a risk figure. A figure that has no value, and no other reason, is a ratio over zero.
with stored as (
    select *, 'oekb' as standard, subject as holder from history.oekb_risk
    union all by name
    select *, 'oak' as standard, 'oak' as holder from history.oak_risk
    union all by name
    select *, 'oak' as standard, 'benchmark' as holder from history.benchmark_risk
),

measures (holders, subject, measured) as (
    values
    (
        'fund index', null,
        'expected_return expected_return_pa volatility max_drawdown positive_months risk_adjusted_return'
        || ' risk_free_pa sharpe'
    ),
    ('oak', 'fund', 'volatility max_drawdown recovery_days risk_free_pa sharpe'),
    ('benchmark', 'benchmark', 'volatility max_drawdown recovery_days sharpe'),
    ('benchmark', 'fund', 'tracking_error information_ratio beta jensen_alpha')
),

shown as (
    select holder, coalesce(subject, holder) as subject, unnest(string_split(measured, ' ')) as metric
    from (select *, unnest(string_split(holders, ' ')) as holder from measures)
)

select
    stored.share_class,
    stored.as_of,
    stored.standard,
    shown.subject,
    stored.currency,
    shown.metric,
    stored.span as period,
    case shown.metric
        when 'expected_return' then expected_return
        when 'expected_return_pa' then 12 * expected_return  -- OeKB 2.1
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
    stored.start_date,
    stored.end_date,
    case
        when value is null
            then coalesce(
                stored.reason,
                case when shown.subject = 'fund' or shown.metric = 'sharpe' then stored.fund_reason end,
                case when shown.metric in ('risk_free_pa', 'sharpe', 'jensen_alpha') then stored.rate_reason end,
                case
                    when shown.metric = 'recovery_days' then 'not recovered'
                    when shown.metric = 'information_ratio' then 'The tracking error is zero.'
                    when shown.metric in ('beta', 'jensen_alpha') then 'The benchmark does not vary.'
                    else 'The volatility is zero.'
                end
            )
    end as reason,
    stored.converted_from,
    stored.note,
    'month_end' as role,
    stored.written_in,
    stored.replaced_in
from stored
inner join shown using (holder)
