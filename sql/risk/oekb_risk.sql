-- kind: stored
-- step: risk
-- grain: share_class
-- One row per series, month end and span: OeKB's risk figures, on monthly log returns (2.1, 2.2, 3.1-3.4).
with measured as (
    select
        windows.*,
        case when per_year = 12 then withheld else 'The class is not priced every month.' end as reason,
        case when reason is null then between_sums(ends.logs, starts.logs) end as logs,
        between_sums(ends.squared_logs, starts.squared_logs) as squared_logs,
        ends.gains - starts.gains as gains
    from risk_windows as windows
    inner join return_sums as starts on windows.start_slot = starts.slot
    inner join return_sums as ends on windows.end_slot = ends.slot
    where windows.for_oekb
),

annual as (
    select
        *,
        case when reason is null then sample_deviation(squared_logs, logs, n) * sqrt(12) end as deviation,
        annualised_by_days(growth, end_date - start_date) as return_pa,
        case when reason is null then annualised_by_days(euribor_growth, end_date - start_date) end as euribor_pa
    from measured
)

select
    series.share_class,
    series.subject,
    series.currency,
    series.converted_from,
    annual.as_of,
    annual.span,
    annual.start_date,
    annual.end_date,
    100 * logs / n as expected_return,
    100 * deviation as volatility,
    case when reason is null then 100 * drawdowns.drawdown end as max_drawdown,
    case when reason is null then 100 * gains / n end as positive_months,
    ratio(return_pa, deviation) as risk_adjusted_return,
    100 * euribor_pa as risk_free_pa,
    ratio(return_pa - euribor_pa, deviation) as sharpe,
    annual.reason,
    annual.euribor_withheld as rate_reason
from annual
inner join series using (series)
left join fund_drawdowns as drawdowns using (start_slot, end_slot)
