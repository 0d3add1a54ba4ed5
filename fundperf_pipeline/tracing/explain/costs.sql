-- name: net_assets
-- One row per class and valuation day with net assets. For short explanations, one per month and delivery sums them up.
select
    share_class,
    month_number(date) as month,
    delivery_id,
    count(*) as days,
    min(date) as date,
    max(date) as last_date,
    min(line) as line,
    max(line) as last_line,
    any_value(delivered_net_assets) as delivered
from account_days
where net_assets is not null
group by share_class, month, delivery_id, case when getvariable('explains_in_full') then account_days.date end
order by share_class, date;
