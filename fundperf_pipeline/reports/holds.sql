-- name: holds
-- One row per class or index, standard and suspect that holds it back, the worst first: from the release of a month
-- end, or without one from that of its latest.
select share_class, unnest(standards) as standard, is_index, finding, 'inbox/' || file as file, line, message
from holds
inner join history.deliveries using (delivery_id)
where
    case
        when cast($as_of as date) is null then is_recent
        else
            holds.first_day <= $as_of and until_day > $as_of
            and coalesce(last_year >= year(cast($as_of as date) + 1) - 1, true)
    end
order by share_class asc, gravity desc, finding asc, standard asc;

-- name: gatherings
-- One row per case that holds a release, with the id of the finding that it is gathered in.
select unnest(members) as member, finding
from findings
where holds_release;
