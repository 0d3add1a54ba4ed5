-- kind: view
-- grain: share_class, delivery_id, line, message
-- needs: costs
-- adds_to: finding_details
-- One row per cost that gives no figure as it was delivered, or one that rests on an assumption.
with with_assets as (
    select distinct share_class
    from nav
    where net_assets > 0 and share_class in (select costs.share_class from costs)
),

bookings as (
    select cost_bookings.*, classes.launch_date, ranges.inception, month_number(ranges.inception + 7) as opening_month
    from cost_bookings
    inner join classes using (share_class)
    left join prepared.track_ranges as ranges on cost_bookings.share_class = ranges.share_class and ranges.basis = 'nav'
),

found as (
    select
        share_class, date, delivery_id, line,
        because(if(is_overlapping, 'cost_months.overlap', 'cost_months'), {
            'type': type,
            'months': months,
            'doubt': case
                when may_be_short then 'more follow in ' || strftime(month_end(next_month), '%B %Y')
                when has_no_rhythm then 'no other row shows a rhythm'
                else 'they are the first since a launch over a year before'
            end,
            'rule': concat('values = { months = ', least(12, month - opening_month + 1), ' }')
        }) as message
    from bookings
    where is_overlapping or (is_doubted and not follows_doubt and coalesce(month > opening_month, true))
    union all
    select share_class, date, delivery_id, line, because('assumed_cost_months', { 'inception': inception })
    from bookings
    where
        type = 'operating' and stated_months is null and months_since is null and not is_doubted
        and month > opening_month and launch_date is null and month - months + 1 < month_number(inception + 1)
    union all
    select
        share_class, date, delivery_id, line,
        because('no_transaction_costs', { 'since': month_end(month - months_since) })
    from bookings
    anti join (select share_class, value as type, month_number(date) as first_month from stopped_costs) as stopped
        on
            bookings.share_class = stopped.share_class and bookings.type = stopped.type
            and month - months_since + 1 = first_month
    where type = 'transaction' and months_since - months between 1 and 11
    union all
    select
        share_class, null, min(delivery_id), arg_min(line, (delivery_id, line)),
        because('no_net_assets', { 'figure': 'cost ratios' })
    from costs
    semi join prepared.track_ranges using (share_class)
    anti join with_assets using (share_class)
    group by share_class
    union all
    select
        share_class, date, costs.delivery_id, costs.line,
        because('foreign_currency.amount', { 'currency': costs.currency, 'expected': classes.currency })
    from costs
    inner join classes using (share_class)
    anti join former_currencies as former on is_in_former_currency(costs, former)
    where costs.currency != classes.currency
)

select 'costs' as feed, * from found
