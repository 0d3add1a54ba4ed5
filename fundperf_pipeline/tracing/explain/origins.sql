-- name: series_that_keep
-- One row per series of a feed in which a row has kept a value.
select distinct {{ series }} as series
from {{ feed }}
where kept_from is not null and {{ near }};

-- name: rows_that_keep
-- One row per row of a series that has kept a value.
select *, {{ day }} as cited_day
from {{ feed }}
where kept_from is not null and {{ series }} = $series;
