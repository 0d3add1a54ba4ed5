-- name: next_numbers
-- One row per delivery from this one on that has a problem: the number of its next one.
select delivery_id, max(number) + 1 as number
from history.problems
where delivery_id >= $delivery_id
group by delivery_id;

-- name: has_problems
-- One row: whether any of a feed's deliveries had a problem.
select exists(
    select 1 from history.problems
    semi join history.deliveries on problems.delivery_id = deliveries.delivery_id and deliveries.feed = $feed
) as has_problems;

-- name: refuse_conflicts
-- Records the refusal of each row that another row of the file contradicts.
insert into history.problems by name
select
    $delivery_id as delivery_id,
    $first_number + row_number() over (order by line) - 1 as number,
    'error' as severity,
    'conflicting_rows' as cause,
    concat_ws(', ', {{ key }}) as value,
    concat_ws(', ', {{ key }}) || format(
        ' also stands on line {}, {}, so both are refused. {}',
        case when line = first_line then last_line else first_line end,
        case when has_other_values then 'with other values' else 'and differs in a cell that is not stored' end,
        $remedy
    ) as message,
    {{ series }} as series,
    {{ day }} as day,
    {{ detail }} as detail,
    {{ amount }} as amount,
    line, deleted
from {{ duplicates }} as probe
where conflicting;

-- name: newer_files
-- One row per delivery of these that may have another row than the file for one of its keys.
select *
from deliveries
where
    delivery_id in (select unnest(from_json($numbers, '["integer"]'))) and not refused
    and coalesce(first_day <= $last_day and last_day >= $first_day, true)
    and (rows_passed_over > 0 or delivery_id in (select unnest(from_json($met, '["integer"]'))));

-- name: disagreements
-- One row per key on which the file overrules one that was saved after it, for the latest ones.
insert into history.problems by name
select
    $delivery_id as delivery_id,
    $first_number + row_number() over (order by {{ day }} desc, probe.line asc) - 1 as number,
    'warning' as severity,
    'disagreeing_files' as cause,
    probe.line,
    {{ series }} as series,
    {{ day }} as day,
    {{ detail }} as detail,
    $other_file as value,
    $other_id as concerns,
    format(
        'inbox/{}, line {}, has other values for {}. That file was saved later, but this one counts, as its path sorts '
        || 'last. If that is wrong, send the right row again.',
        $other_file, stored.line, concat_ws(' on ', {{ series }}, {{ day }})
    ) as message,
    false as deleted
from {{ rows }} as probe
inner join {{ other }} as stored on {{ same_key }}
where probe.file_index = $file_index and not {{ agree }} and coalesce(probe.issued_at = stored.issued_at, true)
order by number
limit $most;

-- name: close_by_rows
-- Records the earlier problems that the slice's rows answer. A refusal gets every answer, as any may be revoked.
-- Whether a deferred row, or one out of turn, answers the refusal of its own key shows when that key is recomputed.
insert into history.closures
with earlier as (
    select
        problems.*,
        deliveries.lineage = $lineage or deliveries.file = $file as same_file,
        names_its_row(problems, $feed) as has_key,
        severity = 'error' and series is not null and not deleted as refuses_row
    from history.problems
    inner join live_deliveries as deliveries using (delivery_id)
    where deliveries.feed = $feed and deliveries.precedence < $precedence and not is_question(cause)
),

sent as (
    select
        probe.file_index,
        {{ series }} as series,
        {{ day }} as day,
        {{ detail }} as detail,
        {{ amount }} as amount,
        probe.deleted,
        $in_turn and not probe.is_deferred as is_stored,
        compared.same_values is not true or list_contains($former_ids, compared.stored_by) as is_new
    from {{ rows }} as probe
    left join compared using (row_id)
    where compared.outdated is not true and {{ probe_in_slice }}
),

answered as (
    select delivery_id, number, file_index
    from earlier
    inner join sent
        on
            earlier.series = sent.series and earlier.day is not distinct from sent.day and earlier.detail = sent.detail
            and (sent.is_stored or earlier.severity = 'warning')
    union
    -- A row that needed an event_id or an absorbed class comes again under a longer key.
    select delivery_id, number, file_index
    from earlier
    inner join sent
        on
            earlier.series = sent.series and earlier.day = sent.day and starts_with(sent.detail, earlier.detail)
            and coalesce(earlier.amount = sent.amount, true)
    where ends_with(earlier.detail, '|') and (earlier.cause = 'conflicting_rows' or $feed = 'fund_events')
    union
    -- An event or amount whose date or type was unreadable is known by the rest of its key, and by its amount.
    select delivery_id, number, file_index
    from earlier
    inner join sent
        on
            earlier.series = sent.series
            and coalesce(earlier.day = sent.day, true)
            and coalesce(earlier.detail = sent.detail, true)
            and (
                (sent.deleted and sent.is_new)
                or (coalesce(earlier.amount = sent.amount, true) and (sent.is_new or earlier.same_file))
            )
    where
        list_contains({{ accumulating_feeds }} || ['benchmarks'], $feed)
        and earlier.refuses_row and not earlier.has_key
        -- Whichever of its dates was wrong, it did not go ex later than was said.
        and (earlier.cause != 'paid before ex date' or sent.day <= try_cast(earlier.value as date))
)

select delivery_id, number, $delivery_id + file_index, $written_in + file_index
from answered
returning closed_by;

-- name: close_by_files
-- Records the open problems that a later delivery answers whatever its rows are, each with the first such delivery.
insert into history.closures
with earlier as (
    select
        problems.*, deliveries.precedence, deliveries.lineage,
        names_its_row(problems, $feed) as has_key,
        -- Nothing else shows that it is missing, so a new file of the same name is not answer enough.
        $feed = 'corporate_actions' and severity = 'error' and series is not null and not deleted as withholds
    from open_problems as problems
    inner join history.deliveries using (delivery_id)
    where problems.feed = $feed and not is_question(cause) and cause not in ('moved_row', 'disagreeing_files')
),

later as (
    select * from live_deliveries
    where feed = $feed and not refused
),

answered as (
    select earlier.delivery_id, earlier.number, later.delivery_id as closed_by
    from earlier
    inner join later
        on (earlier.lineage = later.lineage or earlier.file = later.file) and earlier.precedence < later.precedence
    where not earlier.withholds and (not earlier.has_key or earlier.severity = 'warning')
    union all
    select earlier.delivery_id, earlier.number, later.delivery_id
    from earlier
    inner join later on takes_place_of(later, earlier)
    union all
    -- A row that is refused again has a new problem in place of the old one.
    select earlier.delivery_id, earlier.number, later.delivery_id
    from earlier
    inner join history.problems as again
        on
            earlier.series = again.series
            and earlier.day is not distinct from again.day
            and earlier.detail is not distinct from again.detail
    inner join later on again.delivery_id = later.delivery_id and earlier.precedence < later.precedence
    where
        again.severity = 'error' and not is_question(again.cause)
        and (again.deleted != earlier.has_key or (not again.deleted and earlier.value = again.value))
    union all
    -- The document that was to be deleted has come.
    select earlier.delivery_id, earlier.number, earlier.delivery_id
    from earlier
    semi join history.deliveries on earlier.value = deliveries.document
    where earlier.cause = 'unknown_document'
    union all
    -- The file that it disagreed with no longer counts.
    select open_problems.delivery_id, open_problems.number, open_problems.delivery_id
    from open_problems
    anti join later on open_problems.concerns = later.precedence
    where open_problems.feed = $feed and open_problems.concerns is not null
)

select delivery_id, number, min(closed_by), $revision
from answered
group by delivery_id, number;

-- name: keep_warnings
-- Carries over to a new reading the warnings that only the file's arrival could show.
insert into history.problems by name
select * replace ($delivery_id as delivery_id, $first_number + row_number() over (order by number) - 1 as number)
from history.problems
where delivery_id = $former_id and cause = 'disagreeing_files';

-- name: keep_closures
-- Records that what later deliveries have answered stays answered when a file is read again.
insert into history.closures
select distinct again.delivery_id, again.number, closures.closed_by, $revision
from history.problems as again
inner join history.problems as former
    on
        again.line is not distinct from former.line and again.cause = former.cause
        and coalesce(again.series = former.series, true)
inner join history.closures on former.delivery_id = closures.delivery_id and former.number = closures.number
where again.delivery_id = $delivery_id and former.delivery_id = $former_id;

-- name: unknown_documents
-- One row per document that a delivery deletes, and that has not come.
select document
from history.document_links
anti join history.deliveries using (document)
where delivery_id = $delivery_id and deletes;

-- name: has_questions
-- One row: whether the feed has an open question.
select exists(
    select 1 from open_problems
    where feed = $feed and is_question(cause)
) as has_questions;
