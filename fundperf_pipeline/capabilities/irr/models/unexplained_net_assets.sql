-- kind: view
-- grain: share_class, date
-- needs: cash_flows
-- adds_to: suspects
-- One row per closing price of a closed group at which its net assets have changed by more than its return and its
-- flows explain: by 1 % of them, and a tenth of the flows, whose own return is not known. It counts only if they did
-- agree at the six closings before, and one closing has borne a flow out. A fund event may change the net assets.
with closings as (
    select
        closed.share_class, nav.date, nav.net_assets, nav.delivery_id, nav.line,
        lag(nav.date) over by_day as former_date,
        lag(nav.net_assets) over by_day * adjusted / lag(adjusted) over by_day as grown_assets
    from prepared.valuations as closed
    semi join cash_flows using (share_class)
    inner join nav on closed.share_class = nav.share_class and closed.price_date = nav.date
    where closed.role = 'month_end' and closed.basis = 'nav' and nav.net_assets > 0
    window by_day as (partition by closed.share_class order by nav.date)
),

paid as (
    select closings.*, coalesce(sum(amount), 0) as paid_in, coalesce(sum(abs(amount)), 0) as turnover
    from closings
    left join cash_flows as flows
        on closings.share_class = flows.share_class and flows.date between former_date + 1 and closings.date
    group by all
),

broken as (
    select
        *,
        net_assets - grown_assets - paid_in as unexplained,
        abs(unexplained) <= 0.01 * greatest(net_assets, grown_assets) + 0.1 * turnover as agrees
    from paid
    window by_day as (partition by share_class order by date)
    qualify
        not agrees and bool_or(agrees and turnover > 0.02 * net_assets) over by_day
        and count(*) filter (where agrees) over (by_day rows between 6 preceding and 1 preceding) = 6
)

select
    'cash_flows' as feed,
    share_class, date, delivery_id, line,
    former_date + 1 as first_day,
    format('{:,.0f}', unexplained) as value,
    because('unexplained_net_assets', { 'since': former_date }) as message
from broken
anti join fund_events as events
    on broken.share_class = events.share_class and events.date between former_date and broken.date
