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

-- name: by_suspects
-- One row per class or index, standard and suspect that holds it back, the worst first: from the release of a month
-- end, or without one from that of its latest.
select share_class, unnest(standards) as standard, is_index, finding
from holds
where
    case
        when cast($as_of as date) is null then is_recent
        else
            holds.first_day <= $as_of and until_day > $as_of
            and coalesce(last_year >= year(cast($as_of as date) + 1) - 1, true)
    end
order by share_class asc, gravity desc, finding asc, standard asc;

-- name: by_others
-- The same for the other findings that hold. One holds the class that it names and those that read its series. One that
-- names nothing holds all that read its feed, or all classes if none does.
with cases as (
    select distinct on (gathered_in, feed, share_class) finding, feed, share_class as series, standards
    from finding_details
    inner join (select finding as gathered_in, unnest(members) as finding from findings) using (finding)
    where holds_release and not is_suspect and coalesce(first_day <= $as_of, true)
    order by first_day, finding
),

reached as (
    select finding, standards, series as share_class from cases
    union
    select finding, standards, dependants.share_class
    from cases
    inner join dependants on cases.feed = dependants.feed and coalesce(cases.series = dependants.series, true)
    union
    select finding, cases.standards, classes.share_class
    from cases
    anti join dependants using (feed)
    inner join classes on cases.series is null
)

select share_class, standard, false as is_index, finding
from reached
inner join class_standards using (share_class)
where coalesce(list_contains(reached.standards, standard), true)
order by all;
