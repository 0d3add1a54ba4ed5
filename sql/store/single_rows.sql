-- One row per long figure of the batch's months, in the stored table's columns.
create or replace temporary table single_rows as
select * exclude (written_in, replaced_in)
from history.single_figures
where false
union all by name
select getvariable('source') as source, computed.*
from {{ relation }} as computed
inner join scope using (share_class)
where computed.as_of between scope.from_month and last_day(scope.to_month)
