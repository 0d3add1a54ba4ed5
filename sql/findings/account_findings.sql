-- kind: view
-- grain: cause, feed, share_class, delivery_id, line
-- needs: costs
-- needs: cash_flows
-- needs: property_accounts
-- needs: fund_events where type = 'indicative_history'
-- needs: share_classes where closed
-- needs: nav where net_assets = 0
-- One row per cost, flow, account or indicative history that gives no figure as it was delivered, or one that rests
-- on an assumption.
with wanting_assets as (
    select 'costs' as feed, share_class, 'cost ratios' as figure, delivery_id, line from costs
    union all
    select 'share_classes', share_class, 'IRR', delivery_id, line from classes
    semi join class_standards as listed on classes.share_class = listed.share_class and list_contains(families, 'irr')
    where closed
),

with_assets as (
    select distinct share_class
    from nav
    where net_assets > 0 and share_class in (select wanting_assets.share_class from wanting_assets)
),

misplaced as (
    select 'cash_flows' as feed, share_class, 'closed = true' as wanted, cash_flows.delivery_id, cash_flows.line
    from cash_flows
    inner join classes using (share_class)
    where not classes.closed
    union all
    select 'property_accounts', share_class, 'kind = real_estate', accounts.delivery_id, accounts.line
    from property_accounts as accounts
    inner join classes using (share_class)
    where classes.kind != 'real_estate'
),

labelled as (
    select 'costs' as feed, share_class, date, currency, delivery_id, line from costs
    union all
    select 'cash_flows', share_class, date, currency, delivery_id, line from cash_flows
),

bookings as (
    select cost_bookings.*, classes.launch_date, ranges.inception, month_number(ranges.inception + 7) as opening_month
    from cost_bookings
    inner join classes using (share_class)
    left join prepared.track_ranges as ranges on cost_bookings.share_class = ranges.share_class and ranges.basis = 'nav'
),

assumed as (
    select * from bookings
    where
        type = 'operating' and stated_months is null and months_since is null and not is_doubted
        and month > opening_month and launch_date is null and month - months + 1 < month_number(inception + 1)
)

select
    'warning' as severity,
    feed,
    'no_net_assets' as cause,
    share_class,
    cast(null as date) as date,
    min(delivery_id) as delivery_id,
    arg_min(line, (wanting_assets.delivery_id, line)) as line,
    format('{} has no net assets, so it has no {}. Send them in the column net_assets of nav.', share_class, figure)
        as message
from wanting_assets
semi join prepared.track_ranges using (share_class)
anti join with_assets using (share_class)
group by feed, share_class, figure
union all
select
    'warning',
    'nav',
    'zero_net_assets',
    share_class,
    min(date), arg_min(delivery_id, date), arg_min(line, date),
    format(
        'The net assets of {} are 0 on {:,} of its days, from {} to {}, and count as not known. Send the amounts.',
        share_class, count(*), min(date), max(date)
    )
from nav
where net_assets = 0
group by share_class
union all
select
    'error',
    feed,
    'foreign_currency',
    share_class, date, labelled.delivery_id, labelled.line,
    format(
        'The amount of {} on {} is in {}, but the class is in {}, so the figures that rest on it are withheld. '
        || 'Send it in the class''s currency.',
        share_class, date, labelled.currency, classes.currency
    )
from labelled
inner join classes using (share_class)
where
    labelled.currency != classes.currency
    and not exists (
        select 1 from former_currencies as former
        where
            former.share_class = labelled.share_class and main_currency(former.currency) = labelled.currency
            and labelled.date between former.from_day and former.until_day
    )
union all
select
    'warning',
    feed,
    'unused_rows',
    share_class, null,
    min(delivery_id),
    arg_min(line, (misplaced.delivery_id, line)),
    format('The {} of {} give no figure. Set {} in share_classes, or withdraw them.', feed, share_class, wanted)
from misplaced
group by feed, share_class, wanted
union all
select
    'error',
    'costs',
    'cost_months',
    share_class, date, delivery_id, line,
    case
        when is_overlapping
            then format(
                'The {} costs of {} on {} are for {} months, some of which an earlier row charges too, so the cost '
                || 'ratios are withheld. Correct months, or withdraw a row with deleted = true.',
                type, share_class, date, months
            )
        else format(
            'The {} costs of {} on {} may not be those of one year, as {}, so the cost ratios that '
            || 'hold them are withheld. Send the row again with the months that it was charged for. If its file has '
            || 'no such column, a [[files]] rule can give them, as in {}.',
            type, share_class, date,
            case
                when may_be_short then 'more follow in ' || strftime(month_end(next_month), '%B %Y')
                when has_no_rhythm then 'no other row shows a rhythm'
                else 'they are the first since a launch over a year before'
            end,
            concat('values = { months = ', least(12, month - opening_month + 1), ' }')
        )
    end
from bookings
where is_overlapping or (is_doubted and not follows_doubt and coalesce(month > opening_month, true))
union all
select
    'warning',
    'costs',
    'assumed_cost_months',
    share_class, date, delivery_id, line,
    format(
        'The operating costs of {} on {} are taken for the time since its first price on {}, and scaled up. '
        || 'Give its launch_date in share_classes, or send the row again with its months.',
        share_class, date, inception
    )
from assumed
union all
select
    'warning',
    'costs',
    'no_transaction_costs',
    share_class, date, delivery_id, line,
    format(
        '{} has no transaction costs between {} and {}, so the months in between count as 0. Send any that it had.',
        share_class, month_end(month - months_since), date
    )
from bookings
where type = 'transaction' and months_since - months between 1 and 11
union all
select
    'error',
    'fund_events',
    'indicative_history',
    share_class, date, events.delivery_id, events.line,
    format('The indicative history of {} is not shown: {}.', share_class, fault)
from (
    select
        fund_events.*,
        case
            when history_kind = 'other_portfolio' and complies_with is null
                then 'another portfolio counts only if it meets a standard such as GIPS (SFAMA 57). Give complies_with'
            when date >= classes.launch_date then 'its date is not before the launch. Give the day that it starts on'
            when index not in (select index_levels.index from index_levels)
                then format(
                    'the index {} has no levels.{} Send them to index_levels, or correct the name',
                    index, hint_at_index(index, (select list(distinct levels.index) from index_levels as levels))
                )
        end as fault
    from fund_events
    inner join classes using (share_class)
    where type = 'indicative_history'
) as events
where fault is not null
