-- kind: intermediate
-- needs: target_portfolios
-- grain: share_class, month
-- One row per fund of funds and month: its target funds' ongoing costs, in percent of its net assets, by the weights of
-- its latest portfolio. That must not be more than a year old.
with priced as (
    select share_class, month_number(max(last_date)) as last_month
    from prepared.track_ranges
    semi join scope using (share_class)
    group by share_class
),

lasting as (
    select
        *,
        lead(month_number(date), 1, last_month + 1) over (partition by share_class order by date) as until_month
    from target_portfolios
    inner join priced using (share_class)
),

months as (
    select *, cast(unnest(range(month_number(date), until_month)) as integer) as month from lasting
)

select
    share_class, month, date, ongoing_pct,
    coalesce(reason, case
        when month - month_number(date) > 12 and ongoing_pct != 0
            then because('old_target_costs', { 'series': share_class, 'last_day': date, 'day': month_end(month) })
    end) as reason
from months
