-- kind: figures
-- step: performance
-- needs: share_classes where closed
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per IRR of a closed group: the annual rate, act/365, in percent (OAK 3).
with summed as (
    select
        irr_window,
        arg_min(reason, (date, kind)) as lacking,
        sum(amount) filter (where kind = 'opening') as opening,
        -sum(amount) filter (where kind = 'closing') as closing
    from irr_flows
    group by irr_window
),

refused as (
    select irr_window, min(refused_rows.reason) as refusal
    from irr_windows
    inner join refused_rows using (share_class)
    where feed = 'cash_flows' and coalesce(day > start_date and day <= end_date, true)
    group by irr_window
),

first_flows as (
    select share_class, min(date) as first_flow from cash_flows
    group by share_class
)

select
    share_class, as_of, standard, subject, currency, converted_from, metric, period, start_date, end_date,
    coalesce(
        withheld,
        refusal, lacking,
        case
            -- With no flows at all, net assets must have grown as the price has.
            when coalesce(first_flow > as_of, true) and abs(closing - opening * growth) > 0.001 * closing
                then because('no_cash_flows')
            when roots = 0 then because('no_internal_rate')
            when roots > 1 then because('several_internal_rates')
        end
    ) as reason,
    case when reason is null then 100 * irr_rates.rate end as value
from irr_windows
inner join served_figures using (series, span)
left join summed using (irr_window)
left join refused using (irr_window)
left join irr_rates using (irr_window)
left join first_flows using (share_class)
where served_figures.family = 'irr'
