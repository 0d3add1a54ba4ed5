-- kind: stored
-- step: category
-- needs: share_classes where category is not null
-- grain: share_class, standards, currency, as_of, span
-- One row per class, standard, currency, month end and span: the plain mean of its category's funds, and its fund's
-- place among them (SFAMA margin nos. 45-49). Each fund counts once, with the mean of its classes.
-- While the category waits for a peer there is no value, and the reason names the first three.
with by_fund as (
    select standards, category, fund, currency, as_of, span, avg(cumulative) as fund_return
    from (
        select standards, category, fund, currency, as_of, span, cumulative from peer_returns
        where cumulative is not null
        union all
        select standards, category, fund, currency, as_of, span, null from awaited_peers
    ) as counted
    group by all
),

waits as (
    select
        standards, category, currency, as_of, span,
        array_to_string(list(reason order by share_class)[:3], chr(10)) as reason
    from awaited_peers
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
    if(waits.reason is null, ranked.mean_return, null) as cumulative,
    case
        when waits.reason is null
            then 100 * annualised(1 + mean_return / 100, annual.annualised = 'by_root', months, end_date - start_date)
    end as return_pa,
    cast(if(waits.reason is null, ranked.funds, null) as integer) as funds,
    cast(if(waits.reason is null, ranked.fund_rank, null) as integer) as fund_rank,
    cast(if(waits.reason is null, ceil(4 * ranked.fund_rank / ranked.funds), null) as integer) as quartile,
    waits.reason
from peer_returns as own
inner join scope using (share_class)
inner join ranked using (standards, category, fund, currency, as_of, span)
left join waits using (standards, category, currency, as_of, span)
left join (
    select distinct definition as standards, span, months, annualised from prescribed
    where subject = 'category' and metric = 'return_pa'
) as annual using (standards, span)
where
    own.cumulative is not null and ranked.funds > getvariable('category_other_funds')
    and as_of between scope.from_month and last_day(scope.to_month)
