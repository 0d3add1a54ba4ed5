-- One row per row of a standard's table that is released.
select classes.name, classes.isin, shown.*
from {{ view }} as shown
semi join released on shown.share_class = released.share_class and released.standard = $standard
inner join classes on shown.share_class = classes.share_class
where shown.as_of = $as_of
order by shown.share_class, shown.currency != classes.currency, shown.currency, shown.subject != 'fund', columns(*)
