-- kind: stored
-- step: risk
-- grain: share_class
-- One row per series, month end and span: OAK's risk figures that need no benchmark (4, 9.7).
with annual as (
    select
        windows.*,
        case
            when withheld is null
                then sqrt(per_year) * sample_deviation(
                    between_sums(ends.squared_returns, starts.squared_returns),
                    between_sums(ends.returns, starts.returns),
                    n
                )
        end as deviation,
        annualised_by_root(growth, months) as return_pa,
        annualised_by_root(risk_free_growth, months) as money_market_pa
    from risk_windows as windows
    inner join return_sums as starts on windows.start_slot = starts.slot
    inner join return_sums as ends on windows.end_slot = ends.slot
    where windows.for_oak
)

select
    series.share_class,
    series.currency,
    series.converted_from,
    annual.as_of,
    annual.span,
    annual.start_date,
    annual.end_date,
    oak_basis(per_year) as note,
    100 * deviation as volatility,
    100 * drawdowns.drawdown as max_drawdown,
    drawdowns.recovery_days,
    100 * money_market_pa as risk_free_pa,
    ratio(return_pa - money_market_pa, deviation) as sharpe,
    annual.withheld as reason,
    annual.risk_free_withheld as rate_reason
from annual
inner join series using (series)
left join fund_drawdowns as drawdowns using (start_slot, end_slot)
