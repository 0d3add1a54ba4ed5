-- kind: intermediate
-- grain: series, as_of, span, standard
-- One row per series, month end and span of a risk figure. Every one of its `n` returns must exist.
with prescribed as (
    select span, months, bool_or(standard = 'oekb') as by_oekb, bool_or(standard = 'oak') as by_oak
    from standard_periods
    inner join span_lengths using (span)
    where has_risk
    group by all
),

spans as (
    select
        series.*,
        prescribed.*,
        contains(series.standards, 'oekb') and by_oekb as for_oekb,
        contains(series.standards, 'oak') and by_oak and (span != 'SI' or inception is not null) as for_oak
    from series
    cross join prescribed
    where for_oekb or for_oak
),

ends as (
    select
        running_sums.*,
        spans.span,
        spans.step,
        spans.for_oekb,
        spans.for_oak,
        coalesce(spans.months, running_sums.position - running_sums.first_position) as months
    from running_sums
    inner join spans using (series)
    where running_sums.day between spans.from_month and spans.until_day
)

select
    ends.series,
    ends.day as as_of,
    ends.span,
    ends.for_oekb,
    ends.for_oak,
    ends.months,
    ends.months // ends.step as n,
    12 // ends.step as per_year,
    starts.slot as start_slot,
    ends.slot as end_slot,
    starts.price_date as start_date,
    ends.price_date as end_date,
    coalesce(ends.reason, starts.reason, gaps.gap) as withheld,
    case when withheld is null then ends.value / starts.value end as growth,
    coalesce(euribor_gaps.euribor_gap, spanned(firsts.euribor_doubt, ends.euribor_doubt)) as euribor_withheld,
    case
        when withheld is null and euribor_withheld is null
            then exp(ends.log_euribor - coalesce(starts.log_euribor, 0))
    end as euribor_growth,
    coalesce(rate_gaps.risk_free_gap, spanned(firsts.risk_free_doubt, ends.risk_free_doubt)) as risk_free_withheld,
    case
        when withheld is null and risk_free_withheld is null
            then exp(ends.log_risk_free - coalesce(starts.log_risk_free, 0))
    end as risk_free_growth
from ends
inner join running_sums as starts on ends.series = starts.series and ends.position - ends.months = starts.position
inner join running_sums as firsts on starts.slot + 1 = firsts.slot
left join monthly_returns as gaps on case when ends.last_gap > starts.slot then ends.last_gap end = gaps.slot
left join monthly_returns as euribor_gaps
    on case when ends.last_euribor_gap > starts.slot then ends.last_euribor_gap end = euribor_gaps.slot
left join monthly_returns as rate_gaps
    on case when ends.last_risk_free_gap > starts.slot then ends.last_risk_free_gap end = rate_gaps.slot
where ends.span != 'SI' or ends.months >= getvariable('oak_least_months')
