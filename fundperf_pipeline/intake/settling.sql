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

-- name: add_refused_keys
-- Adds the keys that these deliveries were refused, as a later one may answer that.
insert into unsettled_keys
select distinct {{ key_of_problem }}
from history.problems
semi join live_deliveries using (delivery_id)
where delivery_id in (select unnest($numbers)) and severity = 'error' and series is not null and detail is not null;

-- name: add_gone_keys
-- Adds the keys that these versions withdraw or leave in question.
insert into unsettled_keys
with gone as (
    select * from history.gone_rows
    where delivery_id in (select unnest($numbers))
)

select {{ key_of_problem }} from gone
where not is_group
union
select {{ staged_key }}
from history.{{ feed }} as staged
semi join gone
    on
        gone.is_group and gone.series = {{ series }} and gone.day = {{ day }} and gone.detail = {{ whole }}
        and staged.delivery_id != gone.delivery_id
where {{ has_groups }};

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
        on takes_place_of(later, former) and later.delivery_id = $delivery_id
)

select {{ key }}
from history.{{ feed }} as stored
semi join versions using (delivery_id)
anti join {{ rows }} as staged on {{ same_key }} and {{ staged_in_slice }}
where stored.replaced_in is null and {{ stored_in_slice }};

-- name: candidates
-- One row per stored row that a delivery in force has for an unsettled key, if its delivery says what it has kept.
select
    stored.* exclude (newest_issue, written_in, replaced_in),
    live_deliveries.lacks as kept,
    stored.written_in as stored_in
from history.{{ feed }} as stored
semi join unsettled_keys as staged on {{ same_key }}
inner join live_deliveries on stored.delivery_id = live_deliveries.delivery_id and not live_deliveries.merges;

-- name: to_reread
-- One row per delivery in force whose bytes may hold a row for an unsettled key that is not stored as it came. A file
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
        select 1 from unsettled_keys as staged
        where coalesce({{ day }} between deliveries.first_day and deliveries.last_day, true)
    );

-- name: add_candidates
-- Adds a delivery's rows for the unsettled keys. A row that was refused then stays refused.
insert into candidates by name
select staged.* exclude (row_id, file_index, is_deferred), $delivery_id as delivery_id
from {{ rows }} as staged
semi join unsettled_keys as stored on {{ same_key }}
anti join history.problems
    on
        problems.delivery_id = $delivery_id
        and problems.severity = 'error'
        and not is_question(problems.cause)
        and staged.line = problems.line
        and {{ series }} = problems.series
        and {{ day }} is not distinct from problems.day
        and {{ detail }} = problems.detail;

-- name: lone_rows
-- One row per candidate that needs no weighing, as most of a large file's do: it is its key's only one and complete,
-- nothing can have withdrawn it, and its day has no problem.
with lone as (
    select min(rowid) as row_id from candidates
    group by {{ key }}
    having count(*) = 1
),

replaced as (
    select former.delivery_id
    from live_deliveries as former
    semi join live_deliveries as later on takes_place_of(later, former)
),

troubled as (
    select series, day from history.gone_rows
    union
    select series, day from history.problems
    where severity = 'error'
),

came as (
    select staged.* replace ({{ as_it_came }}), staged.rowid as row_id
    from candidates as staged
    semi join lone on staged.rowid = lone.row_id
    anti join replaced using (delivery_id)
    anti join troubled on troubled.series = {{ series }} and troubled.day is not distinct from {{ day }}
)

select * from came as staged
where {{ complete }};

-- name: drop_lone_rows
-- Leaves the candidates that need weighing.
delete from candidates
where rowid in (select lone_rows.row_id from lone_rows);

-- name: offers
-- One row per other candidate: the row as it came, and why it may not apply.
-- It `is_same` if its file said the same before. Then it keeps all but the columns that are new to the file, and
-- `is_repeat` if there are none.
with recursive amendments as (
    select amending.precedence as amending_place, amended.delivery_id, amended.precedence
    from history.document_links as links
    inner join live_deliveries as amended using (document)
    inner join live_deliveries as amending on links.delivery_id = amending.delivery_id
    where links.delivery_id != amended.delivery_id
    union
    select amendments.amending_place, amended.delivery_id, amended.precedence
    from amendments
    inner join history.document_links as links using (delivery_id)
    inner join live_deliveries as amended on links.document = amended.document
    where amendments.amending_place != amended.precedence
),

offered as (
    select
        staged.* exclude (stored_in) replace ({{ as_it_came }}),
        {{ series }} as series,
        {{ day }} as day,
        {{ detail }} as detail,
        own.precedence, own.completes, own.file,
        file_key(own.file, own.lineage) as file_key
    from candidates as staged
    inner join live_deliveries as own using (delivery_id)
    qualify row_number() over (partition by staged.delivery_id, {{ key }} order by staged.stored_in nulls first) = 1
),

-- A file that was cut off gives way to the version that completes it, and withdraws none of that one's rows.
uncut as (
    select *, flatten(list([precedence, completes]) over (partition by {{ key }})) as offered_at
    from offered
    window in_file as (partition by {{ key }}, file_key order by precedence)
    qualify
        lead(completes) over in_file is distinct from precedence
        or lead(row({{ values }})) over in_file is not distinct from row({{ values }})
),

successors as (
    select former.delivery_id, list(later.precedence) as places
    from live_deliveries as former
    inner join live_deliveries as later on takes_place_of(later, former)
    group by former.delivery_id
),

withdrawals as (
    select series, day, detail, is_group, own.precedence, file_key(own.file, own.lineage) as file_key
    from history.gone_rows
    inner join live_deliveries as own using (delivery_id)
    where is_withdrawn
),

numbered as (
    select
        uncut.*,
        row_number() over (partition by {{ key }}, file_key order by precedence) as turn,
        least(
            list_min(list_filter(successors.places, lambda place: not list_contains(uncut.offered_at, place))),
            (
                select min(later.precedence) from withdrawals as later
                where
                    later.file_key = uncut.file_key and later.series = uncut.series and later.day = uncut.day
                    and later.precedence > uncut.precedence and not list_contains(uncut.offered_at, later.precedence)
                    and if(later.is_group, starts_with(uncut.detail, later.detail), later.detail = uncut.detail)
            )
        ) as withdrawn_at
    from uncut
    left join successors using (delivery_id)
),

paired as (
    select
        staged.* exclude (kept, completes, turn, withdrawn_at, offered_at),
        staged.withdrawn_at is not null as is_withdrawn,
        exists(
            select 1 from amendments
            where amendments.delivery_id = staged.delivery_id and list_contains(staged.offered_at, amending_place)
        ) as is_amended,
        (stored.turn is not null and {{ same_where_given }} and staged.issued_at is not distinct from stored.issued_at)
            as is_same,
        is_same and not {{ says_more }} as is_repeat,
        {{ unsaid }} as unsaid
    from numbered as staged
    left join numbered as stored
        on
            {{ same_key }} and staged.file_key = stored.file_key and staged.turn = stored.turn + 1
            and coalesce(stored.withdrawn_at > staged.precedence, true)
)

select
    * rename (unsaid as kept),
    max(issued_at) filter (where not (is_withdrawn or is_amended)) over in_order as newest_issue,
    coalesce(issued_at < newest_issue, false) as is_outdated
from paired
window in_order as (partition by {{ key }} order by precedence);

-- name: merged_rows
-- One row per offer that applies, with the values that it keeps of those before. New columns do not undo a withdrawal.
with applied as (
    select *
    from offers
    where not (is_withdrawn or is_amended or is_repeat or is_outdated)
    window in_order as (partition by {{ key }} order by precedence)
    qualify not (is_same and coalesce(last_value(if(is_same, null, deleted) ignore nulls) over in_order, false))
)

select * replace ({{ merged_in_order }})
from applied as staged
window in_order as (partition by {{ key }} order by precedence);

-- name: settled
-- One row per unsettled key that has a row: the one that the deliveries in force lead to when they apply in order.
-- A row that repeats the one before it leaves that one in place, and with it the currency that was assumed for it.
with changes as (
    select *
    from merged_rows as staged
    where {{ complete }}
    window in_order as (partition by {{ key }} order by precedence)
    qualify row(issued_at, {{ values }}) is distinct from lag(row(issued_at, {{ values }})) over in_order
)

select {{ key }}, {{ values }}, issued_at, newest_issue, delivery_id, line
from changes
qualify row_number() over (partition by {{ key }} order by precedence desc) = 1
union all
select {{ key }}, {{ values }}, issued_at, issued_at, delivery_id, line
from lone_rows;

-- name: count_settled_rows
-- Adds to a new delivery's counts what settling its keys is about to change.
update history.deliveries
set
    rows_new = deliveries.rows_new + counts.added,
    rows_corrected = deliveries.rows_corrected + counts.corrected,
    rows_withdrawn = deliveries.rows_withdrawn + counts.withdrawn
from (
    select
        count(*) filter (where stored.line is null) as added,
        count(staged.line) filter (where stored.line is not null and not {{ same_values }}) as corrected,
        count(*) filter (where staged.line is null) as withdrawn
    from (
        select * from settled
        where not deleted
    ) as staged  -- noqa: AL04
    full join (
        select stored.* from history.{{ feed }} as stored
        semi join unsettled_keys as staged on {{ same_key }}
        where stored.replaced_in is null and not stored.deleted
    ) as stored on {{ same_key }}
) as counts
where deliveries.delivery_id = $delivery_id;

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
select {{ key }}, {{ values }}, issued_at, delivery_id, line, $revision as written_in, $revision as replaced_in
from offers as staged
anti join history.share_classes as stored on {{ same_key }} and staged.delivery_id = stored.delivery_id
where staged.currency is not null and not staged.is_same;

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
