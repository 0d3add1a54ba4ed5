-- name: affected
-- One row per delivery that is named, is linked to a named one as a document, or is a version that a named one takes
-- or took the place of. Such a version needs no reading while another still takes its place.
with named as (
    select * from history.deliveries
    where list_contains($numbers, delivery_id)
),

related as (
    select delivery_id from named
    union
    select deliveries.delivery_id
    from history.document_links as links
    inner join history.deliveries using (document)
    where list_contains($numbers, links.delivery_id)
    union
    select links.delivery_id
    from history.document_links as links
    semi join named using (document)
),

versions as (
    select former.delivery_id
    from history.deliveries as former
    semi join named on takes_place_of(named, former)
),

displaced as (
    select former.delivery_id
    from live_deliveries as former
    semi join live_deliveries as later on takes_place_of(later, former)
    anti join related using (delivery_id)
)

select
    *,
    rows_passed_over > rows_unchanged
    and delivery_id not in (select displaced.delivery_id from displaced) as has_unstored_rows
from deliveries
where
    delivery_id in (
        select related.delivery_id from related
        union
        select versions.delivery_id from versions
    )
order by delivery_id;

-- name: pending_keys
-- The table of the keys whose row is to be recomputed, with none yet.
select {{ key }}
from history.{{ feed }}
where false;

-- name: has_keys
-- One row: whether any key is pending.
select exists(select 1 from pending_keys) as has_keys;

-- name: add_stored_keys
-- Adds the keys that these deliveries ever decided. A later row may have kept values of theirs.
insert into pending_keys
select distinct {{ key }}
from history.{{ feed }}
where delivery_id in (select unnest($numbers));

-- name: add_refused_keys
-- Adds the keys that these deliveries were refused, as a later one may answer that.
insert into pending_keys
select distinct {{ key_of_problem }}
from history.problems
semi join live_deliveries using (delivery_id)
where delivery_id in (select unnest($numbers)) and severity = 'error' and series is not null and detail is not null;

-- name: add_gone_keys
-- Adds the keys that these versions withdraw or leave in question.
insert into pending_keys
with gone as (
    select * from history.gone_rows
    where delivery_id in (select unnest($numbers))
)

select {{ key_of_problem }} from gone
where not is_group
union
select {{ probe_key }}
from history.{{ feed }} as probe
semi join gone
    on
        gone.is_group and gone.series = {{ series }} and gone.day = {{ day }} and gone.detail = {{ whole }}
        and probe.delivery_id != gone.delivery_id
where {{ has_groups }};

-- name: add_staged_keys
-- Adds a file's keys.
insert into pending_keys
select {{ key }} from {{ rows }}
except
select {{ key }} from pending_keys;

-- name: add_dropped_keys
-- Adds the keys that the file lacks, and whose row came from a version whose place it takes, or keeps values of one.
insert into pending_keys
with versions as (
    select former.delivery_id
    from history.deliveries as former
    semi join history.deliveries as later
        on takes_place_of(later, former) and later.delivery_id = $delivery_id
)

select {{ key }}
from history.{{ feed }} as stored
anti join {{ rows }} as probe on {{ same_key }} and {{ probe_in_slice }}
where
    stored.replaced_in is null and {{ stored_in_slice }}
    and list_has_any(
        list_append(cast(json_extract(stored.kept_from, '$.*[0]') as integer[]), stored.delivery_id),
        (select list(versions.delivery_id) from versions)
    );

-- name: candidates
-- One row per stored row that a delivery in force has for a pending key, if its delivery says what it has kept.
select
    stored.* exclude (newest_issue, kept_from, written_in, replaced_in),
    live_deliveries.lacks as kept,
    stored.written_in as stored_in
from history.{{ feed }} as stored
semi join pending_keys as probe on {{ same_key }}
inner join live_deliveries on stored.delivery_id = live_deliveries.delivery_id and not live_deliveries.merges;

-- name: to_reread
-- One row per delivery in force whose bytes may hold a row for a pending key that is not stored as it came. A file
-- that is known to lack all the keys is left out, with the versions whose place it takes. Before format 3, the columns
-- that a correction lacked were not recorded.
select deliveries.*
from deliveries
semi join live_deliveries using (delivery_id)
anti join history.deliveries as lacking
    on
        lacking.delivery_id = $lacking_in
        and (deliveries.delivery_id = lacking.delivery_id or takes_place_of(lacking, deliveries))
where
    deliveries.feed = $feed
    and (
        deliveries.rows_passed_over > deliveries.rows_unchanged or deliveries.merges
        or (deliveries.lacks is null and deliveries.rows_corrected > 0)
    )
    and exists (
        select 1 from pending_keys as probe
        where coalesce({{ day }} between deliveries.first_day and deliveries.last_day, true)
    );

-- name: add_candidates
-- Adds a delivery's rows for the pending keys. A row that was refused then stays refused.
insert into candidates by name
select probe.* exclude (row_id, file_index, is_deferred), $delivery_id as delivery_id
from {{ rows }} as probe
semi join pending_keys as stored on {{ same_key }}
anti join history.problems
    on
        problems.delivery_id = $delivery_id
        and problems.severity = 'error'
        and not is_question(problems.cause)
        and probe.line = problems.line
        and {{ series }} = problems.series
        and {{ day }} is not distinct from problems.day
        and {{ detail }} = problems.detail;

-- name: count_changed_rows
-- Adds to a new delivery's counts what recomputing its keys is about to change.
update history.deliveries
set
    rows_new = deliveries.rows_new + counts.added,
    rows_corrected = deliveries.rows_corrected + counts.corrected,
    rows_withdrawn = deliveries.rows_withdrawn + counts.withdrawn
from (
    select
        count(*) filter (where stored.line is null) as added,
        count(probe.line) filter (where stored.line is not null and not {{ same_values }}) as corrected,
        count(*) filter (where probe.line is null) as withdrawn
    from (
        select * from current_rows
        where not deleted
    ) as probe  -- noqa: AL04
    full join (
        select stored.* from history.{{ feed }} as stored
        semi join pending_keys as probe on {{ same_key }}
        where stored.replaced_in is null and not stored.deleted
    ) as stored on {{ same_key }}
) as counts
where deliveries.delivery_id = $delivery_id;

-- name: end_former_rows
-- Ends the current rows of the pending keys, unless these stay the same.
update history.{{ feed }} set replaced_in = $revision
where rowid in (
    select stored.rowid
    from history.{{ feed }} as stored
    semi join pending_keys as probe on {{ same_key }}
    anti join current_rows as probe  -- noqa: AL04
        on
            {{ same_key }} and {{ same_values }} and stored.delivery_id = probe.delivery_id
            and stored.newest_issue is not distinct from probe.newest_issue
            and stored.kept_from is not distinct from probe.kept_from
    where stored.replaced_in is null
);

-- name: add_current_rows
-- Stores the recomputed rows that differ from the stored ones.
insert into history.{{ feed }} by name
select probe.*, $revision as written_in
from current_rows as probe
anti join history.{{ feed }} as stored on {{ same_key }} and stored.replaced_in is null
order by {{ key }};

-- name: add_overtaken_rows
-- Stores master data that was never current under its delivery's number. It still gave prices their currency.
insert into history.share_classes by name
select {{ key }}, {{ values }}, issued_at, delivery_id, line, $revision as written_in, $revision as replaced_in
from offers as probe
anti join history.share_classes as stored on {{ same_key }} and probe.delivery_id = stored.delivery_id
where probe.currency is not null and not probe.is_same;

-- name: lost_keys
-- One row per pending key that has a row, and is about to have none.
with lost as (
    select stored.*
    from history.{{ feed }} as stored
    semi join pending_keys as probe on {{ same_key }}
    anti join current_rows as probe on {{ same_key }}  -- noqa: AL04
    where stored.replaced_in is null and not stored.deleted
)

select {{ series }} as series, {{ day }} as day from lost as probe;

-- name: refuse_unknown_rows
-- Refuses the rows near a lost key that a file gives now, and that were never stored so. No figure may go without them
-- in silence.
insert into history.problems by name
with unknown as (
    select probe.line, {{ series }} as series, {{ day }} as day, {{ detail }} as detail, {{ amount }} as amount
    from {{ rows }} as probe
    anti join history.{{ feed }} as stored on {{ same_key }} and {{ same_values }}
    anti join history.problems
        on problems.delivery_id = $delivery_id and problems.severity = 'error' and probe.line = problems.line
    where not probe.deleted
)

select
    unknown.*,
    $delivery_id as delivery_id,
    $first_number + row_number() over (order by unknown.line) - 1 as number,
    'error' as severity,
    'read_differently' as cause,
    'An earlier version of fundperf read this row differently, perhaps as the repeat of one that has now left with its '
    || 'delivery. Revoke this delivery too, and send its file again.' as message,
    false as deleted,
    $revision as written_in
from unknown
semi join lost_keys on unknown.series = lost_keys.series and coalesce(abs(unknown.day - lost_keys.day) <= 7, true);
