-- kind: view
-- grain: share_class
-- One row per class that has sisters: other classes of its fund and currency. They stand in a ring, where those that
-- have their prices on the same days are neighbours.
select
    share_class, fund, currency, pricing,
    row_number() over (partition by fund, currency order by termination_date, pricing, share_class) as place,
    count(*) over (partition by fund, currency) as places
from classes
qualify places > 1
