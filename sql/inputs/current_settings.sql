-- kind: view
-- grain: written_in
-- One row: the settings that figures are computed under.
select *
from history.settings
where is_known(written_in)
order by written_in desc
limit 1
