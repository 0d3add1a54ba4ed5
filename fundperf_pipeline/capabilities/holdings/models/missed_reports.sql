-- kind: view
-- grain: feed, share_class, value, date
-- needs: holdings
-- needs: supplied_figures
-- adds_to: suspects
-- One row per portfolio or supplied figure that came in six months running and not in the next, which has its closing
-- price. It lasts until that comes again. Three months after that it is dropped, as no later release reads it.
with reported as (
    select
        'holdings' as feed,
        share_class, date, delivery_id, line,
        if(portfolio = 'benchmark', 'benchmark''s portfolio', 'portfolio') as report
    from holdings
    union all
    select 'supplied_figures', share_class, date, delivery_id, line, 'supplied ' || metric from supplied_figures
    where metric not in ('sri', 'scenario_moderate_pa')
),

months as (
    select feed, share_class, report, month_number(date) as month, max([delivery_id, line]) as last_row
    from reported
    group by all
),

stopped as (
    select *, lead(month) over by_month as resumed_month
    from months
    window by_month as (partition by share_class, report order by month)
    qualify
        lag(month, 5) over by_month = month - 5
        and coalesce(resumed_month > greatest(month + 1, max(month) over (partition by share_class, report) - 3), true)
)

select
    feed, share_class,
    month_end(month + 1) as date,
    month_end(month) + 1 as first_day,
    coalesce(month_end(resumed_month - 1), forever()) as last_day,
    last_row[1] as delivery_id,
    last_row[2] as line,
    report as value,
    because('missed_report', { 'month': month_end(month + 1) }) as message
from stopped
semi join prepared.valuations as closings
    on
        stopped.share_class = closings.share_class and closings.day = month_end(month + 1)
        and closings.role = 'month_end' and closings.price_date is not null
