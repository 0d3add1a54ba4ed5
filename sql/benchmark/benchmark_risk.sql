-- kind: stored
-- step: benchmark
-- needs: benchmarks
-- grain: share_class, definition, currency, as_of, span
-- One row per series, standard, month end and span: the benchmark's own risk (OAK 6), and the fund's against it (9.7).
-- Where the benchmark is cash throughout, `cash_reason` takes the place of the figures that divide by its volatility.
with cash_users as (
    select
        share_class,
        list({ 'from_day': valid_from, 'until_day': valid_until }) filter (where cash_indices.index is null) as others
    from benchmark_legs
    left join cash_indices using (index)
    group by share_class
    having count(cash_indices.index) > 0
)

select
    series.share_class, terms.definition, series.currency, series.converted_from, moments.as_of, moments.span,
    moments.start_date, moments.end_date,
    case when terms.names_basis then risk_basis(moments.in_logs, per_year) end as note,
    100 * deviation * sqrt(per_year) as volatility,
    100 * drawdowns.drawdown as max_drawdown,
    drawdowns.recovery_days,
    case
        when
            cash_users.share_class is not null
            and len(list_filter(
                coalesce(others, []),
                lambda leg: leg['from_day'] <= moments.as_of and leg['until_day'] > moments.start_date
            )) = 0
            then because('cash_benchmark')
    end as cash_reason,
    case when cash_reason is null then ratio(benchmark_pa - money_market_pa, deviation * sqrt(per_year)) end as sharpe,
    100 * active_deviation * sqrt(per_year) as tracking_error,
    ratio(return_pa - benchmark_pa, active_deviation * sqrt(per_year)) as information_ratio,
    case when cash_reason is null then ratio(covariance, deviation) / deviation end as beta,
    100 * ((return_pa - money_market_pa) - beta * (benchmark_pa - money_market_pa)) as jensen_alpha,
    moments.reason,
    moments.withheld as fund_reason,
    moments.risk_free_withheld as rate_reason
from benchmark_moments as moments
inner join risk_terms as terms using (term, series)
inner join series using (series)
left join benchmark_drawdowns as drawdowns using (start_slot, end_slot)
left join cash_users on series.share_class = cash_users.share_class
