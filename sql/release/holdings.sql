-- One row per position of each group that is released under OAK, on the day of its latest portfolio (OAK 7).
select holdings_export.*
from holdings_export
semi join released on holdings_export.share_class = released.share_class and released.standard = 'oak'
where date <= $as_of
qualify date = max(date) over (partition by share_class)
order by all
