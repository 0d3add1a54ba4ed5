-- name: confirmed
-- One row per price, rate or level that a file has confirmed, the latest first. The log has those of entries.
with confirmed as (
    select 'nav' as feed, share_class as series, date, coalesce(nav, market_price) as value, delivery_id, line from nav
    where confirmed
    union all
    select 'fx', base || '/' || quote, date, rate, delivery_id, line from fx
    where confirmed
    union all
    select 'rates', currency, date, rate_pct, delivery_id, line from rates
    where confirmed
    union all
    select 'index_levels', index, date, level, delivery_id, line from index_levels
    where confirmed
)

select confirmed.*, 'inbox/' || deliveries.file as file
from confirmed
inner join history.deliveries using (delivery_id)
anti join history.actions on deliveries.file = actions.file and kind = 'entry'
order by delivery_id desc, line asc;

-- name: restated
-- One row per class with figures that a release restates, and the one that readers would notice most.
select
    share_class,
    count(*) as figures,
    count(*) filter (where changed_as_published) as changed_as_published,
    arg_min(
        restated, (not changed_as_published, subject != 'fund', metric != 'return', period != '1Y', standard, period)
    ) as example,
    string_agg(distinct cause, '; ' order by cause) as cause
from restated
group by share_class
order by share_class;
