-- kind: view
-- grain: share_class
-- needs: costs
-- adds_to: finding_details
-- One row per class under PRIIPs whose operating costs came in six months running, and not for the next, which has
-- closed. Its costs are those of the latest twelve booked months all the same, so they are suspect, not withheld.
with booked as (
    select
        share_class,
        month_number(date) as month,
        arg_max(delivery_id, date) as delivery_id,
        arg_max(line, date) as line
    from costs
    semi join class_standards on costs.share_class = class_standards.share_class and standard = 'priips'
    where type = 'operating'
    group by all
),

stopped as (
    select *, month_end(month + 1) as due_day
    from booked
    window by_month as (partition by share_class order by month)
    qualify lag(month, 5) over by_month = month - 5 and lead(month) over by_month is null
)

select
    'costs' as feed,
    share_class,
    due_day as date,
    month_of(due_day) as first_day,
    ['priips'] as standards,
    delivery_id, line,
    because('late_costs', { 'month': due_day }) as message
from stopped
semi join prepared.valuations as closings
    on
        stopped.share_class = closings.share_class and due_day = closings.day and closings.role = 'month_end'
        and closings.price_date is not null
