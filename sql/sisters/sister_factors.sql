-- kind: intermediate
-- grain: track, date
-- One row per track of NAVs and day from which its prices are multiplied by a new cumulative factor.
select tracks.track, factors.date, factors.cumulative_factor
from adjustment_factors as factors
inner join tracks using (share_class, basis)
where basis = 'nav' and factors.date between tracks.life_from and tracks.life_until
