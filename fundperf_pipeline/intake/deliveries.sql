-- name: next_numbers
-- One row: the next delivery's number, the first delivery of the feed that had the same bytes, and whether any of the
-- feed's deliveries had a problem.
select
    coalesce(max(delivery_id), 0) + 1 as delivery_id,
    min(delivery_id) filter (where sha256 = $sha256 and feed = $feed) as same_bytes,
    coalesce(bool_or(feed = $feed and delivery_id in (select problems.delivery_id from history.problems)), false)
        as had_problems
from history.deliveries;

-- name: readings
-- One row per delivery in force that is a reading of the same file as this one, the accepted one first.
select readings.delivery_id, readings.precedence, readings.refused
from live_deliveries as readings
semi join history.deliveries on readings.precedence = deliveries.precedence and deliveries.delivery_id = $delivery_id
order by readings.refused;

-- name: compared
-- One row per row of the file whose key is already stored.
select
    staged.row_id,
    stored.rowid as stored_id,
    stored.newest_issue,
    stored.deleted as was_deleted,
    coalesce(staged.issued_at < stored.newest_issue, false) as outdated,
    {{ same_values }} as same_values,
    outdated or (same_values and staged.issued_at is not distinct from stored.issued_at) as passed_over
from {{ rows }} as staged
inner join history.{{ feed }} as stored on {{ same_key }}
where stored.replaced_in is null;

-- name: tally
-- One row: what the file's rows do.
select
    count(*) as rows_read,
    count(*) filter (where not staged.deleted and coalesce(was_deleted and not outdated, true)) as rows_new,
    count(*) filter (where not (staged.deleted or was_deleted or outdated or same_values)) as rows_corrected,
    count(*) filter (where staged.deleted and not was_deleted and not outdated) as rows_withdrawn,
    count(*) filter (where passed_over) as rows_passed_over,
    count(*) filter (where not (outdated or same_values)) as rows_overturned,
    min({{ day }}) as first_day,
    max({{ day }}) as last_day,
    min(line) filter (where outdated) as first_outdated_line,
    min(line) filter (where staged.deleted and stored_id is null) as idle_withdrawal_line
from {{ rows }} as staged
left join compared using (row_id);

-- name: conflicts
-- One row per row that another row of the file contradicts, as the table of problems holds it.
insert into history.problems by name
select
    $delivery_id as delivery_id,
    $first_number + row_number() over (order by line) - 1 as number,
    'error' as severity,
    'conflicting_rows' as cause,
    line,
    concat_ws(', ', {{ key }}) as value,
    format(
        '{} also stands on line {}, with other values, so both are refused. Send the right one.{}',
        concat_ws(', ', {{ key }}),
        case when line = first_line then last_line else first_line end,
        case when $feed = 'corporate_actions' then ' Two events of one type and day each need an event_id.' else '' end
    ) as message,
    {{ series }} as series,
    {{ day }} as day,
    {{ detail }} as detail,
    {{ amount }} as amount,
    deleted
from {{ twins }} as staged
where conflicting;

-- name: close_problems
-- Records the earlier problems that this delivery answers.
insert into history.closures
with earlier as (
    select
        problems.*,
        deliveries.file = $file as same_file,
        series is not null and detail is not null
        and (day is not null or ($feed = 'share_classes' and not starts_with(cause, 'valid_from')))
        and cause != 'not in future' as has_key,
        severity = 'error' and series is not null and not deleted as refuses_row,
        -- Nothing else shows that it is missing, so a new file of the same name is not answer enough.
        $feed = 'corporate_actions' and refuses_row as withholds
    from history.problems
    inner join live_deliveries as deliveries using (delivery_id)
    left join (select delivery_id, number, true as is_open from open_problems) using (delivery_id, number)
    where deliveries.feed = $feed and deliveries.precedence < $precedence and (is_open or withholds)
),

sent as (
    select
        {{ series }} as series,
        {{ day }} as day,
        {{ detail }} as detail,
        {{ amount }} as amount,
        staged.deleted,
        compared.same_values is not true as is_new
    from {{ rows }} as staged
    left join compared using (row_id)
    where compared.outdated is not true
),

answered as (
    select delivery_id, number
    from earlier
    where same_file and not withholds and (not has_key or severity = 'warning')
    union
    select delivery_id, number
    from earlier
    semi join sent
        on earlier.series = sent.series and earlier.day is not distinct from sent.day and earlier.detail = sent.detail
    union
    -- A row that needed an event_id or an absorbed class comes again under a longer key.
    select delivery_id, number
    from earlier
    semi join sent
        on
            earlier.series = sent.series and earlier.day = sent.day and starts_with(sent.detail, earlier.detail)
            and coalesce(earlier.amount = sent.amount, true)
    where ends_with(earlier.detail, '|') and (earlier.cause = 'conflicting_rows' or $feed = 'fund_events')
    union
    -- An event or amount whose date or type was unreadable is known by the rest of its key, and by its amount.
    select delivery_id, number
    from earlier
    semi join sent
        on
            earlier.series = sent.series
            and coalesce(earlier.day = sent.day, true)
            and coalesce(earlier.detail = sent.detail, true)
            and (
                (sent.deleted and sent.is_new)
                or (coalesce(earlier.amount = sent.amount, true) and (sent.is_new or earlier.same_file))
            )
    where
        $feed in ('corporate_actions', 'fund_events', 'benchmarks', 'costs', 'cash_flows')
        and earlier.refuses_row and not earlier.has_key
    union
    -- A row that is refused again has a new problem in place of the old one.
    select earlier.delivery_id, earlier.number
    from earlier
    inner join history.problems as again
        on
            earlier.series = again.series
            and earlier.day is not distinct from again.day
            and earlier.detail is not distinct from again.detail
    where
        again.delivery_id = $delivery_id
        and again.severity = 'error'
        and (again.deleted != earlier.has_key or (not again.deleted and earlier.value = again.value))
)

select delivery_id, number, $delivery_id
from answered;

-- name: keep_closures
-- Records that what later deliveries have answered stays answered when a file is read again.
insert into history.closures
select distinct again.delivery_id, again.number, closures.closed_by
from history.problems as again
inner join history.problems as former on again.line is not distinct from former.line and again.cause = former.cause
inner join history.closures on former.delivery_id = closures.delivery_id and former.number = closures.number
where again.delivery_id = $delivery_id and former.delivery_id = $former_id;

-- name: replace_rows
-- Ends the stored rows that the file corrects or withdraws.
update history.{{ feed }} set replaced_in = $revision
where rowid in (
    select compared.stored_id from compared
    where not compared.passed_over
);

-- name: add_rows
-- Stores the file's new rows, sorted so that reading one class skips the others. Only delivered columns are sorted.
insert into history.{{ feed }} by name
select *, $delivery_id as delivery_id, $revision as written_in
from (
    select columns(lambda name: list_contains(getvariable('delivered_columns'), name) or name = 'newest_issue')
    from (
        select staged.*, greatest(staged.issued_at, compared.newest_issue) as newest_issue
        from {{ rows }} as staged
        left join compared using (row_id)
        where compared.passed_over is not true
    )
    order by {{ key }}
);
