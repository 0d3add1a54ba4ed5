-- One row per release that the warehouse recorded, up to this month end.
select distinct
    regexp_extract(note, '^release ([\d-]+)/', 1) as month_end,
    regexp_extract(note, '/(r\d+),', 1) as release
from history.revisions
where kind = 'release' and try_cast(month_end as date) <= $as_of
order by all
