-- name: affected
-- One row per delivery that is named, is linked to a named one as a document, or is a version that a named one takes
-- or took the place of. A version that another still takes the place of needs no reading.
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
    semi join named on former.lineage = named.lineage and takes_place_of(named, former)
),

displaced as (
    select former.delivery_id
    from live_deliveries as former
    semi join live_deliveries as later on former.lineage = later.lineage and takes_place_of(later, former)
)

select
    *,
    rows_passed_over > 0
    and delivery_id in (select live_deliveries.delivery_id from live_deliveries)
    and delivery_id not in (select displaced.delivery_id from displaced) as has_unstored_rows
from deliveries
where
    delivery_id in (
        select related.delivery_id from related
        union
        select versions.delivery_id from versions
    )
order by delivery_id;

-- name: no_keys
-- The table of the keys whose row is open again, before any is.
select {{ key }}
from history.{{ feed }}
where false;

-- name: has_keys
-- One row: whether any key is unsettled.
select exists(select 1 from unsettled_keys) as has_keys;

-- name: add_stored_keys
-- Adds the keys that these deliveries ever decided. A later row may have kept values of theirs.
insert into unsettled_keys
select distinct {{ key }}
from history.{{ feed }}
where delivery_id in (select unnest($numbers));

-- name: add_staged_keys
-- Adds a file's keys.
insert into unsettled_keys
select {{ key }} from {{ rows }}
except
select {{ key }} from unsettled_keys;

-- name: add_dropped_keys
-- Adds the keys that the file lacks, and that were decided by a version whose place it takes.
insert into unsettled_keys
with versions as (
    select former.delivery_id
    from history.deliveries as former
    semi join history.deliveries as later
        on former.lineage = later.lineage and takes_place_of(later, former) and later.delivery_id = $delivery_id
)

select {{ key }}
from history.{{ feed }} as stored
semi join versions using (delivery_id)
anti join {{ rows }} as staged on {{ same_key }} and {{ staged_in_slice }}
where stored.replaced_in is null and {{ stored_in_slice }};

-- name: count_dropped_rows
-- Counts the rows that a delivery withdrew by no longer having them.
update history.deliveries
set
    rows_withdrawn = deliveries.rows_withdrawn + (
        select count(*)
        from history.{{ feed }} as stored
        anti join history.{{ feed }} as staged on {{ same_key }} and staged.written_in = $revision
        where stored.replaced_in = $revision and not stored.deleted
    )
where delivery_id = $delivery_id;

-- name: candidates
-- One row per stored row that a delivery in force has for an unsettled key, if it was stored as it came.
select stored.* exclude (newest_issue, written_in, replaced_in), cast(null as varchar) as kept
from history.{{ feed }} as stored
semi join unsettled_keys as staged on {{ same_key }}
semi join live_deliveries on stored.delivery_id = live_deliveries.delivery_id and not live_deliveries.merges;

-- name: to_reread
-- One row per delivery in force whose bytes may hold a row for an unsettled key that is not stored as it came. A file
-- that is known to lack all the keys is left out, with the versions whose place it takes.
select deliveries.*
from deliveries
semi join live_deliveries using (delivery_id)
anti join history.deliveries as lacking
    on
        deliveries.lineage = lacking.lineage and lacking.delivery_id = $lacking_in
        and (deliveries.delivery_id = lacking.delivery_id or takes_place_of(lacking, deliveries))
where
    deliveries.feed = $feed and (deliveries.rows_passed_over > 0 or deliveries.merges)
    and exists (
        select 1 from unsettled_keys as staged
        where coalesce({{ day }} between deliveries.first_day and deliveries.last_day, true)
    );

-- name: add_candidates
-- Adds a delivery's rows for the unsettled keys. A row that was refused then stays refused, unless it only lacked a
-- stored row to keep values of.
insert into candidates by name
select staged.* exclude (row_id, file_index), $delivery_id as delivery_id
from {{ rows }} as staged
semi join unsettled_keys as stored on {{ same_key }}
anti join history.problems
    on
        problems.delivery_id = $delivery_id
        and problems.severity = 'error'
        and problems.cause != 'nothing_to_keep'
        and staged.line = problems.line
        and {{ series }} = problems.series
        and {{ day }} is not distinct from problems.day
        and {{ detail }} = problems.detail;

-- name: settled
-- One row per unsettled key that has a row: the one that the deliveries in force lead to when they apply in order.
with recursive amendments as (
    select links.delivery_id as amending_id, amended.delivery_id
    from history.document_links as links
    inner join live_deliveries as amended using (document)
    semi join live_deliveries on links.delivery_id = live_deliveries.delivery_id
    where links.delivery_id != amended.delivery_id
    union
    select amendments.amending_id, amended.delivery_id
    from amendments
    inner join history.document_links as links using (delivery_id)
    inner join live_deliveries as amended on links.document = amended.document
    where amendments.amending_id != amended.delivery_id
),

offered as (
    select distinct on (delivery_id, {{ key }})
        candidates.*,
        live_deliveries.precedence
    from candidates
    inner join live_deliveries using (delivery_id)
),

of_key as (
    select *, list(delivery_id) over (partition by {{ key }}) as offered_by
    from offered
),

successors as (
    select former.delivery_id, list(later.delivery_id) as successor_ids
    from live_deliveries as former
    inner join live_deliveries as later on former.lineage = later.lineage and takes_place_of(later, former)
    group by former.delivery_id
),

standing as (
    select
        of_key.* exclude (offered_by),
        max(of_key.issued_at) over (partition by {{ key }} order by of_key.precedence) as newest_issue
    from of_key
    left join successors using (delivery_id)
    anti join amendments
        on of_key.delivery_id = amendments.delivery_id and list_contains(of_key.offered_by, amendments.amending_id)
    where coalesce(list_has_all(of_key.offered_by, successors.successor_ids), true)
),

tried as (
    select * replace ({{ merged_in_order }})
    from standing
    where coalesce(issued_at >= newest_issue, true)
    window in_order as (partition by {{ key }} order by precedence)
),

-- A row that had nothing to keep was refused, so no later row keeps a value of it.
merged as (
    select * replace ({{ merged_in_order }})
    from tried as staged
    where {{ complete }}
    window in_order as (partition by {{ key }} order by precedence)
),

-- A row that repeats the one before it leaves that one in place, and with it the currency that was assumed for it.
changes as (
    select *
    from merged
    window in_order as (partition by {{ key }} order by precedence)
    qualify row(issued_at, {{ values }}) is distinct from lag(row(issued_at, {{ values }})) over in_order
)

select * exclude (precedence, kept)
from changes
qualify row_number() over (partition by {{ key }} order by precedence desc) = 1;

-- name: end_unsettled_rows
-- Ends the current rows of the unsettled keys, unless they are the settled ones.
update history.{{ feed }} set replaced_in = $revision
where rowid in (
    select stored.rowid
    from history.{{ feed }} as stored
    semi join unsettled_keys as staged on {{ same_key }}
    anti join settled as staged  -- noqa: AL04
        on
            {{ same_key }} and {{ same_values }} and stored.delivery_id = staged.delivery_id
            and stored.newest_issue is not distinct from staged.newest_issue
    where stored.replaced_in is null
);

-- name: add_settled_rows
-- Stores the settled rows that are not the current ones.
insert into history.{{ feed }} by name
select staged.*, $revision as written_in
from settled as staged
anti join history.{{ feed }} as stored on {{ same_key }} and stored.replaced_in is null
order by {{ key }};

-- name: add_overtaken_rows
-- Stores master data that was never current under its delivery's number. It still gave prices their currency.
insert into history.share_classes by name
select distinct staged.* exclude (kept), $revision as written_in, $revision as replaced_in
from candidates as staged
anti join history.share_classes as stored on {{ same_key }} and staged.delivery_id = stored.delivery_id
where staged.currency is not null;

-- name: lost_keys
-- One row per unsettled key that has a row, and is about to have none.
with lost as (
    select stored.*
    from history.{{ feed }} as stored
    semi join unsettled_keys as staged on {{ same_key }}
    anti join settled as staged on {{ same_key }}  -- noqa: AL04
    where stored.replaced_in is null and not stored.deleted
)

select {{ series }} as series, {{ day }} as day from lost as staged;

-- name: refuse_unknown_rows
-- Refuses the rows near a lost key that a file gives now, and that were never stored so. No figure may go without them
-- in silence.
insert into history.problems by name
with unknown as (
    select staged.line, {{ series }} as series, {{ day }} as day, {{ detail }} as detail, {{ amount }} as amount
    from {{ rows }} as staged
    anti join history.{{ feed }} as stored on {{ same_key }} and {{ same_values }}
    anti join history.problems
        on problems.delivery_id = $delivery_id and problems.severity = 'error' and staged.line = problems.line
    where not staged.deleted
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
