-- kind: intermediate
-- needs: track_actions
-- grain: track, ex_date
-- One row per track and day with a split: new units per old unit, and per unit at the start (OeKB 1.1).
select
    track, ex_date,
    product(new_units / old_units) as split,
    product(split) over (partition by track order by ex_date) as units
from track_actions
where type = 'split'
group by track, ex_date
