-- kind: intermediate
-- grain: share_class, month
-- One row per class and month that operating costs are booked for: the `factor` that turns its net growth into the
-- gross one, 1 + (operating costs + performance fee) / mean net assets. A booking of several months is spread by days.
with launches as (
    select share_class, min(opening_month) as opening_month, min(start_date) as opened
    from cost_windows
    where opens_with_launch and opening_month is not null
    group by share_class
),

booked as (
    select
        cost_rows.*,
        coalesce(bookings.months, costs.months, 1) as months,
        case
            when cost_rows.month - coalesce(bookings.months, costs.months, 1) < opening_month then opened
            else month_end(cost_rows.month - coalesce(bookings.months, costs.months, 1))
        end as start_date,
        month_end(cost_rows.month) as end_date,
        { 'day': cost_rows.date, 'delivery_id': cost_rows.delivery_id, 'line': cost_rows.line } as cited,
        case
            when cost_rows.amount is null then because('unconverted_costs', cited)
            when bookings.is_overlapping then because('costs_overlap', { 'type': cost_rows.type, 'day': end_date })
            when bookings.is_doubted and cost_rows.month > coalesce(opening_month, 0)
                then because('cost_months_unclear', { 'type': cost_rows.type, 'day': cost_rows.date })
        end as reason
    from cost_rows
    inner join costs using (share_class, date, type)
    left join cost_bookings as bookings using (share_class, type, month)
    left join launches using (share_class)
    where cost_rows.type in ('operating', 'performance_fee')
),

spread as (
    select
        booked.* exclude (month),
        cast(unnest(range(month_number(start_date + 1), booked.month + 1)) as integer) as charged_month
    from booked
),

charged as (
    select
        share_class,
        charged_month as month,
        min(greatest(start_date, month_end(charged_month - 1))) as opens,
        sum(
            amount * (month_end(charged_month) - greatest(start_date, month_end(charged_month - 1)))
            / (end_date - start_date)
        ) as amount,
        min(reason) as reason
    from spread
    group by share_class, charged_month
    having bool_or(type = 'operating')
),

assets as (
    select share_class, month_number(date) as month, avg(nullif(net_assets, 0)) as mean_net_assets
    from account_days
    group by all
),

refused as (
    select share_class, month_number(day) as month, min(reason) as reason
    from refused_rows
    where feed = 'costs'
    group by all
),

refusals as (
    select charged.share_class, charged.month, min(refused.reason) as reason
    from charged
    inner join refused on charged.share_class = refused.share_class and coalesce(charged.month = refused.month, true)
    group by all
),

-- A class that is not valued every month has the net assets of its next valuation.
valued as (
    select charged.*, case when assets.month - charged.month < 3 then assets.mean_net_assets end as mean_net_assets
    from charged
    asof left join assets on charged.share_class = assets.share_class and charged.month <= assets.month
)

select
    share_class, month, opens,
    month_end(month) as closes,
    1 + amount / mean_net_assets as factor,
    case
        when valued.reason is not null then valued.reason
        when refusals.reason is not null then refusals.reason
        when mean_net_assets is null
            then because('net_assets_incomplete', { 'unit': 'months', 'first_day': opens + 1, 'day': closes })
        when abs(amount) > mean_net_assets / 2
            then because('costs_beyond_assets', {
                'day': closes, 'costs': cited_number(amount), 'assets': cited_number(mean_net_assets)
            })
    end as reason
from valued
left join refusals using (share_class, month)
