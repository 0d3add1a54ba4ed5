-- Defines the view of a versioned table: its rows as they stand, or stood at the known revision.
create or replace view {{ view }} as
select *
from history.{{ table }}
where is_current(written_in, replaced_in) and {{ condition }}
