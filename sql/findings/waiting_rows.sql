-- kind: view
-- grain: feed, share_class
-- One row per feed and class that has rows in it, but is not in share_classes. `alike` are the classes whose
-- names differ from it only in case or blanks.
with unknown_priced as (
    select share_class from (select distinct share_class from nav)
    anti join share_classes using (share_class)
),

delivered as (
    -- Finding the names first spares reading the other columns of every price.
    select 'nav' as feed, share_class, date, delivery_id, line from nav
    semi join unknown_priced using (share_class)
    union all
    select 'corporate_actions', share_class, ex_date, delivery_id, line from corporate_actions
    union all
    select 'benchmarks', share_class, valid_from, delivery_id, line from benchmarks
    union all
    select 'fund_events', share_class, date, delivery_id, line from fund_events
    union all
    select 'costs', share_class, date, delivery_id, line from costs
    union all
    select 'cash_flows', share_class, date, delivery_id, line from cash_flows
    union all
    select 'holdings', share_class, date, delivery_id, line from holdings
    union all
    select 'property_accounts', share_class, date, delivery_id, line from property_accounts
    union all
    select 'supplied_figures', share_class, date, delivery_id, line from supplied_figures
),

waiting as (
    select
        feed, share_class,
        count(*) as cases,
        min(date) as first_day,
        min(delivery_id) as delivery_id,
        arg_min(line, (delivered.delivery_id, line)) as line
    from delivered
    anti join share_classes using (share_class)
    group by feed, share_class
),

known as (
    select bare_name(share_class) as bare, list(share_class order by share_class) as alike
    from first_class_rows
    group by all
)

select
    'warning' as severity,
    feed,
    'unknown_class' as cause,
    share_class, delivery_id, line, first_day, known.alike,
    format(
        '{} is not in share_classes, so its {} until it is. {}',
        share_class,
        case when cases = 1 then 'row waits' else format('{:,} rows wait', cases) end,
        case
            when known.alike is null then 'Add the class, or correct the identifier and revoke the delivery.'
            else format(
                'It differs from {} only in case or blanks. Correct the identifier and revoke the delivery, or add the '
                || 'class if it is another.',
                known.alike[1]
            )
        end
    ) as message
from waiting
left join known on bare_name(waiting.share_class) = known.bare
