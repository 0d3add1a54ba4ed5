-- kind: figures
-- step: risk
-- needs: scope cross join prescribed where metric = 'sortino'
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per Sortino ratio: the mean return above the money market's, over the deviation of the months that fall
-- short of it. Every month counts in the divisor, as in Sortino and Price (1994).
with windows as (
    select risk_windows.*, served.subject, served.metric, served.period
    from risk_windows
    inner join served_figures as served using (series, standard, span)
    where served.metric = 'sortino'
),

excesses as (
    select
        windows.*,
        return_of(months.growth, in_logs) - return_of(money_market.earned, in_logs) as excess
    from (select *, unnest(range(start_slot + 1, end_slot + 1)) as slot from windows) as windows
    inner join monthly_returns as months using (slot)
    inner join money_market_months as money_market using (slot, rate_currency)
),

moments as (
    select
        * exclude (slot, excess),
        sum(excess order by slot) as sum_e,
        sum(pow(least(excess, 0), 2) order by slot) as sum_shortfalls
    from excesses
    group by all
)

select
    series.share_class, series.currency, series.converted_from, moments.*,
    ratio(sum_e / n, sqrt(sum_shortfalls / n)) * sqrt(per_year) as sortino,
    coalesce(withheld, risk_free_withheld, case when sortino is null then because('no_downside') end) as reason,
    case when reason is null then sortino end as value
from moments
inner join series using (series)
