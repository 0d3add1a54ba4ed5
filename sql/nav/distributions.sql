-- kind: intermediate
-- needs: track_actions
-- grain: track, source_class, ex_date, type, event_id
-- One row per track and distribution: the gross amount on what has become of one unit held at the start.
-- Income, capital gains and tax paid over all count (SFAMA margin nos. 13-17).
select
    actions.* exclude (old_units, new_units),
    coalesce(splits.units, 1) as units,
    actions.amount * actions.to_class_units * coalesce(splits.units, 1)
    / case when actions.per = 'old_unit' and splits.ex_date = actions.ex_date then splits.split else 1 end as paid
from track_actions as actions
asof left join splits on actions.track = splits.track and actions.ex_date >= splits.ex_date
where actions.type != 'split'
