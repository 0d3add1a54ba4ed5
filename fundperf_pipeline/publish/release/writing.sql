-- name: class_names
-- One row per class, with its name on a day.
select share_class, name from class_terms
where $as_of between valid_from and valid_until;

-- name: table
-- One row per row of a standard's table that is released.
select classes.name, classes.isin, shown.*
from ({{ pivoted }}) as shown
inner join class_terms as classes
    on shown.share_class = classes.share_class and shown.as_of between classes.valid_from and classes.valid_until
where shown.as_of = $as_of
order by shown.share_class, shown.currency != classes.currency, shown.currency, shown.subject != 'fund', columns(*);
