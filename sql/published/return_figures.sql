-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period, written_in
-- large: yes
-- One row per version of a return figure of a fund, index, benchmark or category, under each standard that shows it.
with stored as (
    select * from history.returns
    union all by name
    select *, 'benchmark' as subject, false as closed from history.benchmark_returns
    union all by name
    select *, 'category' as subject, 'month_end' as role, false as closed
    from history.category_returns
),

shown as (
    select * from history.prescribed
    where family in ('return', 'savings_plan', 'category')
)

select
    stored.share_class, stored.as_of, shown.standard, stored.subject, stored.currency, shown.metric,
    period_name(shown.period, stored.as_of) as period,
    case shown.metric
        when 'return' then cumulative
        when 'return_pa' then coalesce(return_pa, case when annualised = 'by_root' then pa_by_root else pa_by_days end)
        when 'return_after_load' then after_load
        when 'savings_plan_value' then savings_plan_value
        when 'savings_plan_return_pa' then savings_plan_pa
        when 'count' then funds
        when 'rank' then fund_rank
        when 'quartile' then quartile
    end as value,
    stored.start_date, stored.end_date,
    case
        when shown.family = 'savings_plan' then savings_plan_reason
        when shown.metric != 'return_after_load' or front_load_pct is not null then stored.reason
    end as reason,
    stored.converted_from,
    stored.category as note,
    stored.role, stored.written_in, stored.replaced_in
from stored
inner join shown on stored.span = shown.span and stored.subject = shown.subject
where
    serves(stored.standards, shown.definition)
    and (stored.role = 'month_end' or shown.inside_months)
    and (month(stored.as_of) = 12 or not shown.december_only)
    and (shown.for_closed or not stored.closed)
    and case
        when shown.metric != 'return_pa' then true
        -- SFAMA margin no. 34: nothing below a year is annualised.
        when annualised = 'from_anniversary' then coalesce(end_date, as_of) >= start_date + interval 1 year
        when annualised = 'after_anniversary' then coalesce(end_date, as_of) > start_date + interval 1 year
        else true
    end
