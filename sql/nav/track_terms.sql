-- kind: intermediate
-- grain: terms_id
-- One row per track of a class and kind of price that counts for it.
select tracks.track, tracks.basis, price_terms.*, cast(row_number() over () as integer) as terms_id
from tracks
inner join price_terms using (share_class)
where tracks.is_class and near_batch(price_terms.share_class)
