-- kind: stored
-- step: category
-- grain: share_class, standards, currency, as_of, span
-- One row per class, currency, month end and span: the plain mean of its category's funds, and its fund's place among
-- them (SFAMA margin nos. 45-49). Each fund counts once, with the mean of its classes.
with by_fund as (
    select category, fund, currency, as_of, span, avg(cumulative) as fund_return
    from peer_returns
    group by all
),

ranked as (
    select
        *,
        avg(fund_return) over peers as mean_return,
        count(*) over peers as funds,
        rank() over (partition by category, currency, as_of, span order by round(fund_return, 9) desc) as fund_rank
    from by_fund
    window peers as (partition by category, currency, as_of, span)
)

select
    share_class,
    currency,
    own.converted_from,
    as_of,
    span,
    own.start_date,
    own.end_date,
    category,
    ranked.mean_return as cumulative,
    case when months > 12 then 100 * annualised_by_root(1 + ranked.mean_return / 100, months) end as pa_by_root,
    cast(ranked.funds as integer) as funds,
    cast(ranked.fund_rank as integer) as fund_rank,
    cast(ceil(4 * ranked.fund_rank / ranked.funds) as integer) as quartile
from peer_returns as own
inner join scope using (share_class)
inner join ranked using (category, fund, currency, as_of, span)
inner join span_lengths using (span)
where ranked.funds > getvariable('category_other_funds') and as_of between scope.from_month and last_day(scope.to_month)
