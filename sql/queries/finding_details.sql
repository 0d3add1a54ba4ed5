-- One row per open finding, not gathered, with the note of whoever acknowledged it.
select
    finding_details.* exclude (delivery_id, at_intake),
    format('{} ({}, {})', acknowledgements.note, revisions.user_name, cast(revisions.recorded_at as date))
        as acknowledged
from finding_details
left join history.acknowledgements using (finding)
left join history.revisions on acknowledgements.written_in = revisions.revision
