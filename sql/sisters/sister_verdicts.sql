-- kind: intermediate
-- grain: track, date, verdict
-- One row per NAV that is `set_aside`, or whose move has a `doubt` or is `suspect` by its own history, as is the move
-- back. Such a price or move says nothing about a sister's.
with suspect as (
    select share_class, basis, date, taken_back_on from suspect_moves
    union all
    select share_class, basis, kept.date, kept.taken_back_on
    from prepared.suspect_moves as kept
    inner join tracks using (share_class, basis)
    where kept.date < tracks.kept_until
),

verdicts as (
    select share_class, basis, date, verdict from price_verdicts
    union
    select share_class, basis, unnest([date, taken_back_on]), 'suspect' from suspect
)

select tracks.track, verdicts.date, verdicts.verdict
from verdicts
inner join tracks using (share_class, basis)
where basis = 'nav' and verdicts.date between tracks.life_from and tracks.life_until
