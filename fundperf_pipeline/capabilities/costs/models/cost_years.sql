-- kind: intermediate
-- grain: share_class, last_month
-- One row per window: its costs, and the mean net assets of its valuation days (OAK 2). `reason` withholds them all.
with monthly_assets as (
    select share_class, month_number(date) as month, sum(net_assets) as total, count(net_assets) as days
    from account_days
    group by all
),

assets as (
    select
        windows.share_class, last_month,
        count(*) as priced_months,
        count(total) as months_with_assets,
        sum(days) as valuation_days,
        sum(total order by month) / valuation_days as mean_net_assets
    from cost_windows as windows
    inner join monthly_assets
        on windows.share_class = monthly_assets.share_class and month between first_month and last_month
    group by windows.share_class, last_month
),

charged as (
    select
        windows.share_class, last_month,
        sum(amount) filter (where type = 'operating') as operating_costs,
        sum(amount) filter (where type = 'performance_fee') as fee,
        sum(amount) filter (where type = 'transaction') as transaction_costs,
        min({ 'day': date, 'delivery_id': delivery_id, 'line': line }) filter (where amount is null) as unconverted
    from cost_windows as windows
    inner join cost_rows on windows.share_class = cost_rows.share_class and month between first_month and last_month
    group by windows.share_class, last_month
),

objections as (
    select share_class, day, reason from refused_rows
    where feed = 'costs'
    union all
    select share_class, nullif(date, beginning()), reason from prepared.price_verdicts
    where basis = 'nav' and verdict = 'doubt'
),

objected as (
    select windows.share_class, last_month, min(objections.reason) as objection
    from cost_windows as windows
    inner join objections
        on windows.share_class = objections.share_class and coalesce(day > start_date and day <= end_date, true)
    group by windows.share_class, last_month
)

select
    windows.* exclude (step),
    assets.valuation_days, assets.mean_net_assets, charged.operating_costs,
    coalesce(charged.fee, 0) as fee,
    charged.transaction_costs,
    case
        when objection is not null then objection
        when unconverted is not null then because('unconverted_costs', unconverted)
        when coalesce(months_with_assets, 0) < greatest(least((last_month - first_month + 1) // step, priced_months), 1)
            then because('net_assets_incomplete', {
                'unit': case when step = 3 then 'quarters' else 'months' end,
                'first_day': start_date + 1,
                'day': end_date
            })
        when mean_net_assets < 1e-8 then because('zero_net_assets')
        when operating_costs > mean_net_assets / 2
            then because('costs_beyond_assets', {
                'day': end_date, 'costs': cited_number(operating_costs), 'assets': cited_number(mean_net_assets)
            })
    end as reason
from cost_windows as windows
left join assets using (share_class, last_month)
left join charged using (share_class, last_month)
left join objected using (share_class, last_month)
