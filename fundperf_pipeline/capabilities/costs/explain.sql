-- name: net_assets
-- One row per class and valuation day with net assets. For short explanations, one per month and delivery sums them up.
with cited as (
    select
        own.* replace (
            delivery_of('net_assets', kept.kept_from, own.delivery_id) as delivery_id,
            line_of('net_assets', kept.kept_from, own.line) as line
        )
    from account_days as own
    left join (
        select share_class, date, kept_from from nav
        where kept_from is not null and near_batch(share_class)
    ) as kept using (share_class, date)
)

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
from cited
where net_assets is not null
group by share_class, month, delivery_id, case when getvariable('explains_in_full') then cited.date end
order by share_class, date;

-- name: target_positions
-- One row per position of a portfolio that gives a month its target funds' costs, with the `size` that weighs it.
select *, if(by_value, dirty_value, weight) as size
from positions
semi join target_costs using (share_class, date)
where portfolio = 'fund'
order by share_class, date, position;
