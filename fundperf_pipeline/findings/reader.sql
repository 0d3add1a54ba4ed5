-- name: cases
-- One row per open finding, not gathered, the worst first, with the note of whoever acknowledged it.
select
    open_cases.* exclude (
        gravity, acknowledged_as, is_suspect, series, first_day, last_day, standards, basis, taken_back_on,
        newest_delivery
    ),
    format('{} ({}, {})', acknowledgements.note, revisions.user_name, cast(revisions.recorded_at as date))
        as acknowledged
from open_cases
left join history.acknowledgements on open_cases.acknowledged_as = acknowledgements.finding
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

-- name: holds
-- One row per class or index, standard and finding that holds it back, the worst first: from the release of a month
-- end, or without one from that of its latest.
select holds.share_class, unnest(holds.standards) as standard, is_index, finding
from holds
inner join finding_details using (finding)
where if(cast($as_of as date) is null, is_recent, holds.first_day <= $as_of and until_day > $as_of)
order by holds.share_class asc, gravity desc, finding asc, standard asc;
