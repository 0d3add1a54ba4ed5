-- name: class_states
-- One row per class: its last price, whether more are due, and what is withheld of its latest month end's returns.
with month_ends as (
    select share_class, max(as_of) as month_end
    from history.returns
    where is_current(written_in, replaced_in) and role = 'month_end' and $with_figures
    group by share_class
),

withheld as (
    select share_class, count(*) as withheld_returns, min(reason) as reason
    from history.returns
    inner join month_ends using (share_class)
    where is_current(written_in, replaced_in) and as_of >= month_end and reason is not null
    group by share_class
),

last_prices as (
    select share_class, min(last_date) as last_price, min(reached_until) as reached_until
    from prepared.track_ranges
    where basis in ('nav', 'market')
    group by share_class
)

select
    share_class, classes.pricing, classes.calendar, classes.launch_date,
    least(classes.termination_date, absorbed.date) as ends_on,
    relaunches.relaunch_date, last_prices.last_price, last_prices.reached_until, month_ends.month_end,
    coalesce(withheld.withheld_returns, 0) as withheld_returns,
    sentence(withheld.reason) as reason
from classes
left join last_prices using (share_class)
left join month_ends using (share_class)
left join withheld using (share_class)
left join (
    select absorbed_class as share_class, min(date) as date from fund_events
    where type = 'merger'
    group by absorbed_class
) as absorbed using (share_class)
left join (
    select share_class, min(date) as relaunch_date
    from fund_events
    inner join last_prices as priced using (share_class)
    where type = 'relaunch' and date > priced.last_price
    group by share_class
) as relaunches using (share_class)
order by share_class;
