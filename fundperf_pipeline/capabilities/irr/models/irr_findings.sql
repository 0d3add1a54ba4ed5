-- kind: view
-- grain: share_class, delivery_id, line, message
-- needs: cash_flows
-- needs: share_classes where closed
-- adds_to: finding_details
-- One row per closed group that has no net assets, per class whose flows no figure reads, and per foreign flow.
with closed_groups as (
    select share_class, delivery_id, line from classes
    semi join class_standards as listed on classes.share_class = listed.share_class and list_contains(families, 'irr')
    where closed
),

with_assets as (
    select distinct share_class
    from nav
    where net_assets > 0 and share_class in (select closed_groups.share_class from closed_groups)
)

select
    'cash_flows' as feed,
    share_class, date, cash_flows.delivery_id, cash_flows.line,
    because('foreign_currency.amount', { 'currency': cash_flows.currency, 'expected': classes.currency }) as message
from cash_flows
inner join classes using (share_class)
anti join former_currencies as former on is_in_former_currency(cash_flows, former)
where cash_flows.currency != classes.currency
union all
select
    'cash_flows', share_class, null, min(delivery_id), arg_min(line, (delivery_id, line)),
    because('unused_rows', { 'setting': 'closed = true' })
from cash_flows
semi join classes on cash_flows.share_class = classes.share_class and not classes.closed
group by share_class
union all
select 'share_classes', share_class, null, delivery_id, line, because('no_net_assets', { 'figure': 'IRR' })
from closed_groups
semi join prepared.track_ranges using (share_class)
anti join with_assets using (share_class)
