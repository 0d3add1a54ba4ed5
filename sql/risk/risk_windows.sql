-- kind: intermediate
-- needs: running_sums
-- grain: series, standard, as_of, span
-- One row per series, standard, month end and span of a risk figure: the sums of its `n` returns, every one of which
-- must exist, and the fund's and the money market's annual growth over the same months.
with ends as (
    select
        running_sums.*,
        terms.* exclude (series, months, metrics),
        coalesce(terms.months, position - coalesce(last_year_end(position, terms.year_end_month), first_position))
            as months
    from running_sums
    inner join risk_terms as terms using (series)
    where running_sums.day between terms.from_month and terms.until_day
)

select
    ends.term, ends.series, ends.standard,
    ends.day as as_of,
    ends.span, ends.in_logs, ends.risk_by_root, ends.rate_currency, ends.has_benchmark, ends.months,
    ends.months // ends.step as n,
    n - ends.lost_degrees as divisor,
    12 // ends.step as per_year,
    starts.slot as start_slot,
    ends.slot as end_slot,
    starts.price_date as start_date,
    ends.price_date as end_date,
    case
        when ends.step > 1 and not ends.takes_quarters then because('not_monthly')
        else coalesce(ends.reason, starts.reason, gaps.gap)
    end as withheld,
    case when withheld is null then ends.value / starts.value end as growth,
    case when in_logs then between_sums(ends.logs, starts.logs) else between_sums(ends.returns, starts.returns) end
        as sum_r,
    case
        when in_logs then between_sums(ends.squared_logs, starts.squared_logs)
        else between_sums(ends.squared_returns, starts.squared_returns)
    end as sum_rr,
    ends.gains - starts.gains as gains,
    coalesce(rate_gaps.gap, spanned(first_rate.doubt, last_rate.doubt)) as risk_free_withheld,
    case
        when withheld is null and risk_free_withheld is null
            then exp(last_rate.log_earned - first_rate.log_earned) * first_rate.earned
    end as risk_free_growth,
    case
        when withheld is null
            then annualised(ends.value / starts.value, risk_by_root, ends.months, end_date - start_date)
    end as return_pa,
    annualised(risk_free_growth, risk_by_root, ends.months, end_date - start_date) as money_market_pa
from ends
inner join running_sums as starts on ends.series = starts.series and ends.position - ends.months = starts.position
inner join money_market_months as first_rate
    on starts.slot + 1 = first_rate.slot and ends.rate_currency = first_rate.rate_currency
inner join money_market_months as last_rate
    on ends.slot = last_rate.slot and ends.rate_currency = last_rate.rate_currency
left join monthly_returns as gaps on case when ends.last_gap > starts.slot then ends.last_gap end = gaps.slot
left join money_market_months as rate_gaps
    on
        case when last_rate.last_gap > starts.slot then last_rate.last_gap end = rate_gaps.slot
        and ends.rate_currency = rate_gaps.rate_currency
where ends.months % ends.step = 0 and n >= 2 and (ends.span != 'SI' or ends.months >= ends.least_months)
