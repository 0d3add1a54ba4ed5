-- kind: view
-- grain: share_class, value, date
-- needs: costs where type != 'operating'
-- adds_to: suspects
-- One row per kind of cost that came in six months running and not in the next, while the class's costs go on, if a
-- standard of the class shows it. It lasts until that kind comes again. Missing operating costs withhold the ratios.
with booked as (
    select
        share_class, type,
        month_number(date) as month,
        coalesce(max(months), 1) as months,
        arg_max(delivery_id, date) as delivery_id,
        arg_max(line, date) as line
    from costs
    group by share_class, type, month
),

stopped as (
    select *, lead(month - months + 1) over by_month as resumed_month
    from booked
    window by_month as (partition by share_class, type order by month)
    qualify
        lag(month, 5) over by_month = month - 5 and coalesce(resumed_month > month + 1, true)
        and month < max(month) over (partition by share_class)
),

shown as (
    select share_class, if(metric = 'ttc', 'transaction', 'performance_fee') as type
    from class_standards
    inner join prescribed using (standard)
    where metric in ('ttc', 'performance_fee', 'ter_with_fee')
)

select
    'costs' as feed,
    share_class,
    month_end(month + 1) as date,
    month_end(month) + 1 as first_day,
    coalesce(month_end(resumed_month - 1) - 1, forever()) as last_day,
    delivery_id, line,
    type as value,
    because(if(type = 'transaction', 'stopped_costs', 'stopped_costs.fee'), { 'month': month_end(month + 1) })
        as message
from stopped
semi join shown using (share_class, type)
