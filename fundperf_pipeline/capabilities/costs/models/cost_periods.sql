-- kind: intermediate
-- grain: share_class, as_of, standard, period, last_month
-- One row per class, month end, standard, period and year that its cost figures rest on, by that year's `last_month`.
-- Years are counted back from the month end (OAK 1, 2), or from the latest financial year's (BVI, "Gesamtkostenquote").
-- A Swiss TER also stands at the half-year's close, unless a booking reaches across the start of its twelve months.
with wanted as (
    select distinct series, standard, cost_year, period, months // 12 as years
    from served_figures
    inner join standards using (standard)
    where family = 'cost'
),

-- Where share_classes gives no financial year, costs that are booked yearly show when it ends.
year_ends as (
    select share_class, month as closing_month
    from cost_bookings
    inner join cost_windows using (share_class)
    where
        type = 'operating' and months = 12 and not has_year_end
        and month = last_month and month > coalesce(opening_month, 0)
),

closes as (
    select
        months.*, standard, cost_year, period,
        coalesce(years, (month - month_number(inception)) // 12 + 1) as year_count,
        case
            when cost_year = 'rolling' then month
            else month - (month - coalesce(closing_month, cast(financial_year_end[:2] as integer) - 1)) % 12
        end as year_month
    from class_months as months
    inner join classes using (share_class)
    asof left join year_ends on months.share_class = year_ends.share_class and months.month >= year_ends.closing_month
    inner join wanted on months.series = wanted.series
    where
        months.converted_from is null
        and case
            when period = 'SI' then inception is not null
            else years = 1 or month - 12 * years >= month_number(first_date)
        end
),

-- The months after which twelve months cannot begin, as a booking goes on.
uncut as (
    select distinct share_class, month - unnest(range(1, months)) as inside_month
    from cost_bookings
    where type = 'operating' and months > 1
),

spans as (
    select
        closes.*,
        year_month + if(cost_year = 'half_yearly' and month - year_month >= 6 and inside_month is null, 6, 0)
            as latest_month
    from closes
    left join uncut on closes.share_class = uncut.share_class and closes.year_month - 6 = uncut.inside_month
),

years as (
    select *, latest_month - 12 * unnest(range(year_count)) as last_month from spans
)

select
    share_class, as_of, month, currency, standard, period, latest_month, last_month,
    case when cost_year = 'rolling' then years.reason end as price_reason
from years
semi join cost_windows using (share_class, last_month)
where last_month >= month_number(life_from)
