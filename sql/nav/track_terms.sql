-- kind: intermediate
-- grain: terms_id
-- One row per track of a class and kind of price that counts for it.
select
    tracks.track, tracks.basis, tracks.judged_from,
    terms.* exclude (is_own) replace (
        greatest(from_day, life_from) as from_day,
        least(until_day, life_until) as until_day,
        greatest(events_from_day, life_from + 1) as events_from_day,
        least(events_until_day, life_until) as events_until_day
    ),
    cast(row_number() over () as integer) as terms_id
from tracks
inner join (
    select *, false as is_own from price_terms
    union all
    select *, true from own_terms
) as terms using (share_class, is_own)
where tracks.is_class and near_batch(terms.share_class)
