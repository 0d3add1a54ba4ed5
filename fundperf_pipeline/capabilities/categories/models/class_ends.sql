-- kind: view
-- grain: share_class
-- One row per class that ends: the last day that it owes a price for. An absorbed class owes none for the merger's day.
with ends as (
    select share_class, termination_date as last_day from first_class_rows
    where termination_date is not null
    union all
    select absorbed_class, date - 1 from fund_events
    where type = 'merger'
)

select share_class, min(last_day) as last_day
from ends
group by share_class
