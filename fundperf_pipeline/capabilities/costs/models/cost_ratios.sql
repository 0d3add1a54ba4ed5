-- kind: intermediate
-- grain: share_class, as_of, standard, period, type
-- One row per class, month end, standard, period and kind of cost: the mean of its years' costs over mean net assets,
-- each year weighted by its length. A class younger than a year scales its running costs up, but not its fee.
-- A fund of funds adds its target funds' costs to each year's operating costs, by the weights at that year's end.
with firsts as (
    select share_class, type, min(month) as first_booked
    from cost_rows
    group by all
),

kinds (type, covered_by) as (
    values ('operating', 'operating'), ('performance_fee', 'operating'), ('transaction', 'transaction')
),

yearly as (
    select
        cost_periods.*, kinds.type, years.start_date, years.end_date, years.length, firsts.first_booked,
        case kinds.type when 'operating' then operating_costs when 'transaction' then transaction_costs else fee end
            as amount,
        years.mean_net_assets,
        targets.ongoing_pct,
        coalesce(price_reason, years.reason, coverage.reason, targets.reason, case
            when today.month is not null and targets.month is null
                then because('later_target_costs', { 'day': years.end_date })
        end) as reason
    from cost_periods
    inner join cost_years as years using (share_class, last_month)
    cross join kinds
    inner join cost_coverage as coverage
        on
            cost_periods.share_class = coverage.share_class and cost_periods.last_month = coverage.last_month
            and kinds.covered_by = coverage.type
    inner join firsts on cost_periods.share_class = firsts.share_class and kinds.covered_by = firsts.type
    left join target_costs as targets
        on
            cost_periods.share_class = targets.share_class and cost_periods.last_month = targets.month
            and kinds.type = 'operating'
    left join target_costs as today
        on
            cost_periods.share_class = today.share_class and cost_periods.month = today.month
            and kinds.type = 'operating'
)

select
    share_class, as_of, standard, currency, period, type,
    min(yearly.start_date) as start_date,
    max(yearly.end_date) as end_date,
    sum(length) / 12 as years,
    arg_max(yearly.reason, last_month) as reason,
    sum(ongoing_pct * length order by last_month) / sum(length) as target_pct,
    case
        when count(yearly.reason) = 0
            then
                100 * sum(ratio(amount, mean_net_assets) order by last_month)
                / case when type = 'performance_fee' then greatest(years, 1) else years end
                + coalesce(target_pct, 0)
    end as value
from yearly
group by share_class, as_of, standard, currency, period, type
-- A period whose first year ends before the first booking is longer than the history of costs.
having min(last_month) >= min(first_booked)
