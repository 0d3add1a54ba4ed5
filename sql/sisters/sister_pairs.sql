-- kind: intermediate
-- needs: sister_classes
-- grain: pair
-- One row per two tracks whose ratio is judged. A class is compared with two neighbours on either side in its ring,
-- and so with every sister where there are up to five classes. `floor` and `cap` bound the limit of any move.
with placed as (
    select sister_classes.*, tracks.track, assumed_habit(tracks.asset_class) as assumed_habit
    from tracks
    inner join sister_classes using (share_class)
    where tracks.basis = 'nav'
)

select
    cast(row_number() over (order by own.track, sister.track) as integer) as pair,
    own.track,
    sister.track as sister_track,
    if('daily' in (own.pricing, sister.pricing), sister_habit_days(), forever() - beginning()) as reach,
    greatest(own.assumed_habit, sister.assumed_habit) as assumed_habit,
    cast(sister_limit(1, 0) as double) as floor,
    ln(getvariable('step_factor')) as cap
from placed as own
inner join placed as sister using (fund, currency)
where sister.place - own.place in (1, 2, own.places - 1, own.places - 2) and sister.place > own.place
