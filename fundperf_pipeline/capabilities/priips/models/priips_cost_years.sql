-- kind: intermediate
-- needs: priips_bookings
-- grain: class_number, month, type, years_back
-- One row per span and year of it, counted back from its end: its costs, and the mean net assets of its valuation days.
-- A running cost that straddles two years is shared by their months. A fee counts in the month of its date.
with counted as (
    select *, cast(unnest(range(most_months // 12)) as integer) as years_back
    from priips_cost_spans
    where reason is null
),

-- The few days after a launch at the end of a month are no year of their own.
bounded as (
    select
        * exclude (reason) replace (
            last_month - 12 * years_back as last_month, greatest(opens, last_month - 12 * years_back - 11) as opens
        )
    from counted
    where years_back = 0 or counted.last_month - 12 * years_back + 0.75 > counted.opens
),

years as (
    select *, cast(least(floor(opens + 0.25), last_month) as integer) as first_month from bounded
),

shared as (
    select
        years.class_number, years.month, years.type, years.years_back, booked.months, booked.reason, booked.amount,
        booked.type = years.type as is_own,
        least(booked.month, years.last_month) + 1 - greatest(booked.opens, years.opens) as covered,
        if(booked.type = 'performance_fee', 1, covered / (booked.month + 1 - booked.opens)) as share
    from years
    inner join priips_bookings as booked
        on
            years.class_number = booked.class_number and booked.month + 1 > years.opens
            and if(booked.type = 'performance_fee', booked.month, booked.opens) < years.last_month + 1
    where booked.type = years.type or (booked.type, years.type) = ('operating', 'performance_fee')
),

charged as (
    select
        class_number, month, type, years_back,
        coalesce(sum(amount * share order by amount, share) filter (where is_own), 0) as amount,
        sum(covered) as covered,
        bool_or(months = 1) as has_single_months,
        min(reason) filter (where is_own) as reason
    from shared
    group by all
),

valued as (
    select
        years.class_number, years.month, years.type, years.years_back,
        bool_and(assets.days > 0) as has_assets,
        sum(assets.total order by assets.month) / sum(assets.days) as mean_net_assets
    from years
    inner join priips_net_assets as assets
        on years.class_number = assets.class_number and assets.month between years.first_month and years.last_month
    group by all
),

objections as (
    select class_number, day, reason, true as is_refusal
    from refused_rows
    inner join priips_ranges using (share_class)
    where feed = 'costs'
    union all
    select class_number, nullif(date, beginning()), reason, false
    from prepared.price_verdicts
    inner join priips_ranges using (share_class, basis)
    where verdict = 'doubt'
),

-- A refused row after the latest booking would have been the latest.
objected as (
    select years.class_number, years.month, years.type, years.years_back, min(objections.reason) as objection
    from years
    inner join objections
        on
            years.class_number = objections.class_number
            and coalesce(month_number(day) between first_month and if(is_refusal, years.month, last_month), true)
    group by all
)

select
    years.*, charged.amount, valued.mean_net_assets,
    last_month + 1 - opens as length,
    month_end(first_month - 1) as start_date,
    month_end(last_month) as end_date,
    coalesce(objection, charged.reason, case
        when
            charged.covered is null
            or covered < length - 0.25 and (type = 'operating' or type = 'transaction' and not has_single_months)
            then because('costs_incomplete', {
                'type': replace(type, 'performance_fee', 'operating'), 'first_day': start_date + 1, 'day': end_date
            })
        when has_assets is not true
            then because('net_assets_incomplete', { 'unit': 'months', 'first_day': start_date + 1, 'day': end_date })
        when mean_net_assets < 1e-8 then because('zero_net_assets')
        when abs(amount) > mean_net_assets / 2
            then because('costs_beyond_assets', {
                'day': end_date, 'costs': cited_number(amount), 'assets': cited_number(mean_net_assets)
            })
    end) as reason
from years
left join charged using (class_number, month, type, years_back)
left join valued using (class_number, month, type, years_back)
left join objected using (class_number, month, type, years_back)
