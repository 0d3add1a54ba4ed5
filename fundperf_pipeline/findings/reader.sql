-- name: cases
-- One row per open finding, not gathered, the worst first, with the note of whoever acknowledged it.
select
    finding_details.* exclude (gravity, acknowledged_as, first_day, standards),
    format('{} ({}, {})', acknowledgements.note, revisions.user_name, cast(revisions.recorded_at as date))
        as acknowledged
from finding_details
left join history.acknowledgements on finding_details.acknowledged_as = acknowledgements.finding
left join history.revisions on acknowledgements.written_in = revisions.revision
order by gravity desc, delivery_id asc, line asc, file asc, message asc;

-- name: findings
-- One row per open finding.
select * exclude (cases) from findings;

-- name: acknowledge
-- Records that a person has looked at these warnings.
insert into history.acknowledgements
select unnest(from_json($findings, '["varchar"]')), $revision, $note;

-- name: notes
-- One row per acknowledged warning, with its note.
select finding, note
from history.acknowledgements;
