-- One row per class and standard that passed the gate. The class's first one `leads` its factsheet.
create or replace temporary table released as
select
    *,
    row_number() over (
        partition by share_class order by list_position(['sfama', 'oekb', 'bvi', 'oak'], standard)
    ) = 1 as leads
from (select unnest(from_json($pairs, '[{"share_class": "varchar", "standard": "varchar"}]'), recursive := true))
