-- name: previous_versions
-- One row per delivery in force that makes up the file's previous version. A query's increment only adds, and has none.
-- For a file's first version, it is the last one of the file that it follows.
with earlier as (
    select *
    from deliveries
    semi join live_deliveries using (delivery_id)
    where
        (file_key(file, lineage) = file_key($file, $lineage) or lineage = $follows)
        and precedence < $precedence and not refused
    qualify rank() over (order by lineage is not distinct from $follows) = 1
)

select *
from earlier
where not is_increment($file)
qualify precedence >= coalesce(max(precedence) filter (where not is_increment(file)) over (), 0)
order by precedence;

-- name: versions_after
-- One row per version in force that is one of these deliveries, or that one of them precedes with no other between.
with versions as (
    select
        delivery_id, precedence, follows,
        file_key(file, lineage) as file_key,
        lag(precedence, 1, 0) over (partition by file_key(file, lineage) order by precedence) as previous_place
    from live_deliveries
    where not refused and not is_increment(file)
),

named as (
    select precedence, lineage, file_key(file, lineage) as file_key
    from history.deliveries
    where list_contains($numbers, delivery_id)
),

following as (
    select versions.delivery_id
    from versions
    semi join named
        on
            (versions.file_key = named.file_key or (versions.follows = named.lineage and versions.previous_place = 0))
            and named.precedence between versions.previous_place and versions.precedence
)

select *
from deliveries
semi join following using (delivery_id)
order by precedence;

-- name: amended
-- One row per document in force that a delivery amends.
select *
from deliveries
semi join live_deliveries using (delivery_id)
semi join history.document_links as links on deliveries.document = links.document and links.delivery_id = $delivery_id
where delivery_id != $delivery_id and feed = $feed;

-- name: no_rows
-- An empty table for rows like the file's.
select * from {{ rows }}
where false;

-- name: add_later_rows
-- Adds the rows of a query's increment.
insert into later_rows
select * replace ($precedence as file_index) from {{ rows }};

-- name: previous_rows
-- One row per key of the previous version.
select probe.* from {{ rows }} as probe
anti join later_rows as stored on {{ same_key }}
union all
select * from later_rows
qualify file_index = max(file_index) over (partition by {{ key }});

-- name: add_changed_rows
-- Adds the slice's rows but those that are unchanged. A row is deferred if it bears on a question, lacks a value that
-- it needs, is a sum that replaces another, or may only repeat what an earlier version said and yet would undo a
-- correction or answer a refusal.
insert into changed_rows
with earlier_days as (
    select list([first_day, last_day]) as spans
    from live_deliveries
    where (file_key(file, lineage) = file_key($file, $lineage) or lineage = $follows) and rows_read > 0
),

errors as (
    select
        problems.series, problems.day, problems.detail,
        bool_or(is_question(problems.cause) and open_problems.number is not null) as is_asked
    from history.problems
    semi join live_deliveries on problems.delivery_id = live_deliveries.delivery_id and live_deliveries.feed = $feed
    left join open_problems using (delivery_id, number)
    where problems.severity = 'error' or is_question(problems.cause)
    group by all
),

paired as (
    select
        probe.*,
        stored.line is not null as was_there,
        coalesce(probe.kept = stored.kept, false) as has_same_columns,
        has_same_columns and {{ same_where_sent }} as is_same
    from {{ rows }} as probe
    left join previous_rows as stored on {{ same_key }} and {{ stored_in_slice }}
    where {{ probe_in_slice }}
),

changed as (
    select
        probe.* replace ({{ merged }}),
        {{ has_groups }}
        or (
            stored.line is not null
            and (not {{ same_when_merged }} or probe.issued_at is distinct from stored.issued_at)
        ) as overturns
    from paired as probe
    left join history.{{ feed }} as stored on {{ same_key }} and stored.replaced_in is null and {{ stored_in_slice }}
    where not (probe.is_same and stored.line is not null)
),

judged as (
    select
        probe.row_id,
        case
            when probe.is_same or errors.is_asked or not {{ complete }} then true
            when not probe.overturns and errors.series is null then false
            when $adds_up then true
            when probe.was_there then not probe.has_same_columns or $completes is not null
            else coalesce(
                list_bool_or(list_transform(
                    earlier_days.spans, lambda span: coalesce({{ day }} between span[1] and span[2], true)
                )),
                false
            )
        end as is_deferred
    from changed as probe
    cross join earlier_days
    left join errors
        on errors.series = {{ series }} and errors.day is not distinct from {{ day }} and errors.detail = {{ detail }}
)

select probe.* replace (judged.is_deferred as is_deferred)
from {{ rows }} as probe
inner join judged using (row_id)
where {{ probe_in_slice }};

-- name: tally_unchanged
-- One row: how many of the file's rows are unchanged, and their days.
select
    count(*) as rows_read,
    count(*) as rows_passed_over,
    count(*) as rows_unchanged,
    min({{ day }}) as first_day,
    max({{ day }}) as last_day
from {{ rows }} as probe
anti join changed_rows using (row_id);

-- name: add_deferred_keys
-- Adds the keys of the deferred rows to those that are recomputed from all deliveries.
insert into pending_keys
select {{ key }} from changed_rows
where is_deferred;

-- name: add_gone_rows
-- Records the slice's rows that the previous version had and this one lacks. A refused row is not gone.
-- Between unchanged rows of its series, a row is withdrawn. So is a price at the end of a query's result, which cannot
-- have been cut off. A blend or portfolio that comes again replaces all that the file ever had of it.
insert into history.gone_rows by name
with refused as (
    select {{ key_of_problem }}, deleted, delivery_id = $delivery_id as is_own
    from history.problems
    where
        (delivery_id = $delivery_id or list_contains($former_ids, delivery_id))
        and severity = 'error' and names_its_row(problems, $feed) and not is_question(cause)
),

had as not materialized (
    select {{ key }}, deleted from previous_rows
    union all
    select {{ key }}, deleted from refused
    where not is_own
),

has as not materialized (
    select {{ key }}, deleted from {{ rows }}
    union all
    select {{ key }}, deleted from refused
    where is_own
),

gone as (
    select {{ series }} as series, {{ day }} as day, {{ detail }} as detail, {{ whole }} as part, probe.deleted
    from had as probe
    anti join has as stored on {{ same_key }} and {{ stored_in_slice }}
    where {{ probe_in_slice }}
),

unchanged as (
    select {{ series }} as series, min(coalesce({{ day }}, beginning())) as first_day, max({{ day }}) as last_day
    from {{ rows }} as probe
    semi join previous_rows as stored on {{ same_key }} and {{ same_where_sent }} and {{ stored_in_slice }}
    where {{ probe_in_slice }}
    group by all
),

evidence as (
    select count(*) > 0 as has_unchanged from unchanged
),

wholes as (
    select distinct {{ series }} as series, {{ day }} as day, {{ whole }} as part
    from has as probe
    where {{ has_groups }} and not probe.deleted and {{ probe_in_slice }}
),

judged as (
    select distinct
        gone.series, gone.day, gone.detail,
        false as is_group,
        wholes.series is not null or coalesce(
            $has_no_rule and unchanged.first_day < gone.day
            and (gone.day < unchanged.last_day or (is_query_result($file) and not {{ accumulates }})),
            false
        ) as is_withdrawn,
        {{ accumulates }} and $has_no_rule and not gone.deleted and ($is_edit or has_unchanged) as is_asked
    from gone
    cross join evidence
    left join unchanged using (series)
    left join wholes using (series, day, part)
    union all
    select series, day, part, true, true, false
    from wholes
    anti join had as probe
        on wholes.series = {{ series }} and wholes.day = {{ day }} and wholes.part = {{ whole }} and not probe.deleted
)

select *, $delivery_id as delivery_id
from judged
where is_withdrawn or is_asked;

-- name: add_moved_rows
-- Records the rows of an amended document that the amendment lacks, if that has a new key for their class.
insert into history.gone_rows by name
with added as (
    select {{ series }} as series from {{ rows }} as probe
    anti join previous_rows as stored on {{ same_key }}
    where not probe.deleted
)

select
    $delivery_id as delivery_id,
    $former_id as former_id,
    {{ series }} as series,
    {{ day }} as day,
    {{ detail }} as detail,
    false as is_group,
    false as is_withdrawn,
    true as is_asked
from previous_rows as probe
anti join {{ rows }} as stored on {{ same_key }}  -- noqa: AL04
where not probe.deleted and {{ series }} in (select added.series from added);

-- name: close_lines_between
-- Records that a line with no readable key has been mended or taken out, where unchanged rows of its series stood above
-- and below it.
insert into history.closures
with unchanged as (
    select {{ series }} as series, min(probe.line) as first_line, max(probe.line) as last_line
    from previous_rows as probe
    semi join {{ rows }} as stored on {{ same_key }} and {{ same_where_sent }}
    group by all
)

select problems.delivery_id, problems.number, $delivery_id, $revision
from history.problems
semi join unchanged on problems.series = unchanged.series and problems.line between first_line and last_line
where problems.delivery_id = $former_id and severity = 'error' and not names_its_row(problems, $feed);

-- name: forget_gone_rows
-- Makes way for what these versions lack of their new predecessors.
delete from history.gone_rows
where delivery_id in (select unnest(cast($numbers as integer[])));

-- name: forget_unchanged
-- Records that any row of these versions may now differ from its predecessor's.
update history.deliveries set rows_unchanged = 0
where delivery_id in (select unnest(cast($numbers as integer[]))) and rows_unchanged > 0;
