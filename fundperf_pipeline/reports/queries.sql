-- name: known_standards
-- One row per standard that figures can be asked for, now or at an earlier time.
select standard
from history.standards
group by standard
order by min(rank), standard;

-- name: known_periods
-- One row per period that a standard has, or once had.
select distinct period
from history.prescribed
where period != 'CY';

-- name: known_series
-- One row per class or index that figures can be asked for.
select share_class from history.share_classes
where is_known(written_in)
union
select share_class from history.track_ranges
where basis = 'index' and is_known(written_in)
order by share_class;

-- name: known_currencies
-- One row per currency that figures can be asked for.
select unnest(list_append(other_currencies, currency)) as currency from classes
union
select currency from history.track_ranges
where currency is not null
order by currency;
