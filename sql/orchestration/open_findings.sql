-- One row per open finding, errors first. `state` changes when it is new, or when more rows wait for an unknown class.
select
    finding || case when cause = 'unknown_class' then message else '' end as state,
    finding_details.*
from finding_details
anti join history.acknowledgements using (finding)
order by severity, delivery_id, line, file, finding
