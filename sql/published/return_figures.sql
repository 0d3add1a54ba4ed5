-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period, written_in
-- One row per version of a return figure of a fund, index, benchmark or category, under each standard that shows it.
with stored as (
    select * from history.returns
    union all by name
    select *, 'benchmark' as subject, false as closed from history.benchmark_returns
    union all by name
    select *, 'category' as subject, 'sfama' as standards, 'month_end' as role, false as closed
    from history.category_returns
),

shown as (
    select standard_periods.*, subjects.subject, metrics.metric
    from standard_periods
    cross join (values ('fund'), ('index'), ('benchmark'), ('category')) as subjects (subject)
    cross join metrics
    where
        case
            when metric = 'return' then true
            when metric = 'return_pa' then annualised is not null
            when metric in ('count', 'rank', 'quartile') then subject = 'category'
            when metric in ('return_after_load', 'savings_plan_value', 'savings_plan_return_pa')
                then standard = 'bvi' and subject = 'fund'
        end
)

select
    stored.share_class,
    stored.as_of,
    shown.standard,
    stored.subject,
    stored.currency,
    shown.metric,
    case when shown.period = 'CY' then cast(year(stored.as_of) as varchar) else shown.period end as period,
    case shown.metric
        when 'return' then cumulative
        when 'return_pa' then case when annualised = 'by_root' then pa_by_root else pa_by_days end
        when 'return_after_load' then after_load
        when 'savings_plan_value' then savings_plan_value
        when 'savings_plan_return_pa' then savings_plan_pa
        when 'count' then funds
        when 'rank' then fund_rank
        when 'quartile' then quartile
    end as value,
    stored.start_date,
    stored.end_date,
    case
        when shown.metric like 'savings_plan%' then savings_plan_reason
        when shown.metric != 'return_after_load' or front_load_pct is not null then stored.reason
    end as reason,
    stored.converted_from,
    stored.category as note,
    stored.role,
    stored.written_in,
    stored.replaced_in
from stored
inner join shown on stored.span = shown.span and stored.subject = shown.subject
where
    contains(stored.standards, shown.standard)
    and (stored.role = 'month_end' or shown.inside_months)
    and (month(stored.as_of) = 12 or not shown.december_only)
    and case
        when shown.metric != 'return_pa' then true
        -- OAK 3: a closed group shows its IRR instead.
        when shown.standard = 'oak' and stored.closed then false
        -- SFAMA margin no. 34: nothing below a year is annualised.
        when annualised = 'from_anniversary' then coalesce(end_date, as_of) >= start_date + interval 1 year
        when annualised = 'after_anniversary' then coalesce(end_date, as_of) > start_date + interval 1 year
        else true
    end
