-- kind: view
-- grain: share_class, value, date
-- needs: costs where type != 'operating'
-- adds_to: suspects
-- One row per kind of cost that came in six months running and not in the next, while the class's costs go on, if a
-- standard of the class shows it. So it is after three quarters, half-years or years, but such a performance fee is
-- missed only if the class has gained since the last. It lasts until that kind comes again. Missing operating costs
-- withhold the ratios.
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
    select
        *,
        month - lag(month) over by_month as step,
        month + step as due_month,
        lead(month - months + 1) over by_month as resumed_month
    from booked
    window by_month as (partition by share_class, type order by month)
    qualify
        case
            when step = 1 then lag(month, 5) over by_month = month - 5
            when step in (3, 6, 12) then lag(month, 2) over by_month = month - 2 * step
        end
        and coalesce(resumed_month > due_month, true) and due_month <= max(month) over (partition by share_class)
),

gained as (
    select stopped.share_class, stopped.month
    from prepared.valuations as closings
    inner join stopped
        on closings.share_class = stopped.share_class and month_number(closings.day) in (stopped.month, due_month)
    where closings.role = 'month_end' and closings.basis = 'nav' and stopped.type = 'performance_fee' and step > 1
    group by all
    having arg_max(adjusted, day) > arg_min(adjusted, day)
),

shown as (
    select share_class, if(metric in ('ttc', 'cost_transaction'), 'transaction', 'performance_fee') as type
    from class_standards
    inner join prescribed using (standard)
    where metric in ('ttc', 'performance_fee', 'ter_with_fee', 'cost_transaction', 'cost_performance')
)

select
    'costs' as feed,
    share_class,
    month_end(due_month) as date,
    month_end(due_month - 1) + 1 as first_day,
    coalesce(month_end(resumed_month - 1) - 1, forever()) as last_day,
    delivery_id, line,
    type as value,
    because(if(type = 'transaction', 'stopped_costs', 'stopped_costs.fee'), {
        'month': month_end(due_month),
        'rhythm': if(step = 1, 'in each of the six months before', 'every ' || step || ' months')
    }) as message
from stopped
semi join shown using (share_class, type)
left join gained using (share_class, month)
where type = 'transaction' or step = 1 or gained.month is not null
