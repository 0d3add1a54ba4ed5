-- One row per class, kind of running cost and month that it was booked in, with the `months` it was charged for.
-- Unless the row says, that is a year where it follows the one before by twelve months, or closes a financial year
-- that has no other; else it is one month. Later rows never change that reading, but they can put it in doubt.
with booked as (
    select
        share_class,
        type,
        month_number(date) as month,
        max(date) as date,
        max(months) as stated_months,
        sum(amount) as amount,
        arg_max(delivery_id, date) as delivery_id,
        arg_max(line, date) as line
    from costs
    where type != 'performance_fee'
    group by share_class, type, month
),

spaced as (
    select
        booked.*,
        month - lag(month) over by_month as months_since,
        cast(coalesce(
            stated_months,
            case
                when months_since = 12 then 12
                when coalesce(months_since > 12, true) and month % 12 + 1 = cast(financial_year_end[:2] as integer)
                    then 12
                else 1
            end
        ) as integer) as months,
        -- A first financial year may run for up to 18 months.
        months_since is null and month - month_number(launch_date + 7) between 12 and 17 as may_be_long,
        lead(month) over by_month as next_month,
        lead(amount) over by_month as next_amount
    from booked
    inner join classes using (share_class)
    window by_month as (partition by share_class, type order by month)
)

select
    * exclude (months_since, may_be_long, next_amount),
    coalesce(months > months_since, false) as is_overlapping,
    stated_months is null and months = 12 as is_taken_for_year,
    -- The next booking comes within the year, and is nearer to this one's size than to its own months' share of it.
    -- Transaction costs vary too much for their size to tell.
    next_month < month + 12 and (
        abs(next_amount) > abs(amount) * sqrt((next_month - month) / 12)
        or (type = 'transaction' and months_since is distinct from 12)
    ) as may_be_short,
    is_taken_for_year and coalesce(may_be_short or may_be_long, false) as is_doubted
from spaced
