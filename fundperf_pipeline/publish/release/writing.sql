-- name: class_names
-- One row per class, with its name.
select share_class, name from classes;

-- name: table
-- One row per row of a standard's table that is released.
select classes.name, classes.isin, shown.*
from ({{ pivoted }}) as shown
inner join classes on shown.share_class = classes.share_class
where shown.as_of = $as_of
order by shown.share_class, shown.currency != classes.currency, shown.currency, shown.subject != 'fund', columns(*);
