-- One row per row that another row of the file contradicts.
select line, first_line, last_line, {{ columns }}
from twins
where conflicting
order by line
