-- kind: intermediate
-- grain: class_number, month, type
-- One row per month end and kind of cost: the time that its ratio rests on, from `opens` to the end of `last_month`.
-- That is the latest twelve booked months for the operating costs, three years for transaction costs (Annex VI point
-- 7), and five for a performance fee (24), or as much as there is. A class with operating costs and no fee has none.
-- Costs are booked at least once a year (79), so after 18 months they are out of date.
with kinds (type, most_months) as (
    values ('operating', 12), ('transaction', 36), ('performance_fee', 60)
),

booked as (
    select *, min(opens) over (partition by class_number, type order by month) as first_opens
    from priips_bookings
),

delivered as (
    select class_number, type, min(month) as first_month from priips_cost_rows
    group by all
),

wanted as (
    select class_number, share_class, month, type, most_months, if(type = 'transaction', type, 'operating') as dated_by
    from priips_months
    cross join kinds
    where is_wanted
),

operating as (
    select * from booked
    where type = 'operating'
),

ended as (
    select
        wanted.*,
        case
            when wanted.type != 'transaction' then operating.month
            when own.months > 1 then own.month
            -- A fund need not trade in every month.
            when own.month is not null then greatest(own.month, operating.month)
        end as last_month,
        if(wanted.type = 'transaction', own.month, operating.month) as booked_month,
        if(wanted.type = 'transaction', own.months, operating.months) as booked_months,
        case
            when wanted.type != 'performance_fee' then own.first_opens
            when own.month is null then greatest(operating.first_opens, operating.month - 11)
            when fees.first_month >= floor(operating.first_opens) then operating.first_opens
            else own.first_opens
        end as first_opens,
        coalesce(delivered.first_month <= wanted.month, false) as is_delivered
    from wanted
    asof left join booked as own
        on wanted.class_number = own.class_number and wanted.type = own.type and wanted.month >= own.month
    asof left join operating on wanted.class_number = operating.class_number and wanted.month >= operating.month
    left join delivered on wanted.class_number = delivered.class_number and wanted.dated_by = delivered.type
    left join delivered as fees on wanted.class_number = fees.class_number and fees.type = 'performance_fee'
)

select
    class_number, share_class, month, type, most_months, last_month,
    greatest(first_opens, last_month + 1 - most_months) as opens,
    case
        when not is_delivered then because('no_booked_costs', { 'type': dated_by })
        when last_month is null then because('costs_without_assets', { 'type': dated_by })
        when month - booked_month > 18
            then because('costs_awaited', { 'series': share_class, 'day': month_end(booked_month + booked_months) })
    end as reason
from ended
