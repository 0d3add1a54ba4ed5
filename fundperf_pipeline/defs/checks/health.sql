-- name: readers
-- One row per series of these feeds and class that reads it, with the steps that do.
select feed, series, share_class, flatten(list(string_split(steps, ' '))) as steps
from dependants
where list_contains($feeds, feed)
group by all;

-- name: suspects
-- One row per suspect, class or index whose figures may rest on it, and step that computes those.
select distinct finding, share_class, step
from (select finding, share_class, unnest(readers) as reader from suspect_reach)
inner join readings using (reader);

-- name: classes
-- One row per class or index that has a current row of a model.
select distinct share_class
from history.{{ table }}
where replaced_in is null and {{ source }} = $model;
