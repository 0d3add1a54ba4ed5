-- kind: view
-- grain: feed, share_class
-- One row per feed and class that has rows in it, but is not in share_classes.
with unknown_priced as (
    select share_class from (select distinct share_class from nav)
    anti join share_classes using (share_class)
),

delivered as (
    -- Finding the names first spares reading the other columns of every price.
    select 'nav' as feed, share_class, date, delivery_id, line from nav
    semi join unknown_priced using (share_class)
    union all
    select * from dated_rows
)

select
    feed, share_class,
    count(*) as cases,
    min(date) as first_day,
    min(delivery_id) as delivery_id,
    arg_min(line, (delivered.delivery_id, line)) as line
from delivered
anti join share_classes using (share_class)
group by feed, share_class
