-- name: own_currencies
-- One row per class or index: its own currency, ISIN and standards. A class goes before an index of the same name.
select share_class, currency, true as is_class, upper(isin) as isin, standards from classes
union all
select share_class, ranges.currency, false, null, null
from prepared.track_ranges as ranges
anti join classes using (share_class)
where ranges.basis = 'index';

-- name: former_values
-- One row per value that a figure of these classes had on a day before it was restated, with the day of restatement.
select versions.*, cast(revisions.recorded_at as date) as restated_on
from figure_versions as versions
inner join history.revisions on versions.replaced_in = revisions.revision
where
    share_class between $first and $last
    and share_class in (select unnest(from_json($classes, '["varchar"]')))
    and as_of = $as_of and value is not null
order by versions.replaced_in desc;
