-- One row per optional feed that has rows for a class: its first day, and its rows in the month of a day.
with sent as (
    select 'costs' as feed, share_class, date, type as kind from costs
    union all
    select 'cash_flows', share_class, date, null from cash_flows
    union all
    select 'property_accounts', share_class, date, null from property_accounts
    union all
    select 'holdings', share_class, date, null from holdings
    union all
    select 'indicative_history', share_class, date, index from fund_events
    where type = 'indicative_history'
)

select
    feed,
    min(date) as first_day,
    max(date) as last_day,
    count(*) filter (where last_day(date) = $as_of) as in_month,
    list(distinct kind) as kinds
from sent
where share_class = $share_class
group by feed
