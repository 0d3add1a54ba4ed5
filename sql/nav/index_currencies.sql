-- kind: intermediate
-- grain: track
-- One row per index: the currency of its first level. Levels in another one are refused.
select tracks.track, tracks.share_class, arg_min(main_currency(levels.currency), levels.date) as currency
from tracks
inner join index_levels as levels on tracks.share_class = levels.index
where tracks.basis = 'index'
group by all
