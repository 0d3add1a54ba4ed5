-- kind: stored
-- step: category
-- needs: share_classes where category is not null
-- grain: share_class, standards, currency, as_of, span
-- One row per class, standard, currency, month end and span: the plain mean of its category's funds, and its fund's
-- place among them (SFAMA margin nos. 45-49). Each fund counts once, with the mean of its classes.
with by_fund as (
    select standards, category, fund, currency, as_of, span, avg(cumulative) as fund_return
    from peer_returns
    group by all
),

ranked as (
    select
        *,
        avg(fund_return) over peers as mean_return,
        count(*) over peers as funds,
        rank() over (peers order by round(fund_return, 9) desc) as fund_rank
    from by_fund
    window peers as (partition by standards, category, currency, as_of, span)
)

select
    share_class, standards, currency, own.converted_from, as_of, span, own.start_date, own.end_date, category,
    ranked.mean_return as cumulative,
    100 * annualised(1 + ranked.mean_return / 100, annual.annualised = 'by_root', months, end_date - start_date)
        as return_pa,
    cast(ranked.funds as integer) as funds,
    cast(ranked.fund_rank as integer) as fund_rank,
    cast(ceil(4 * ranked.fund_rank / ranked.funds) as integer) as quartile
from peer_returns as own
inner join scope using (share_class)
inner join ranked using (standards, category, fund, currency, as_of, span)
left join (
    select distinct definition as standards, span, months, annualised from prescribed
    where subject = 'category' and metric = 'return_pa'
) as annual using (standards, span)
where ranked.funds > getvariable('category_other_funds') and as_of between scope.from_month and last_day(scope.to_month)
