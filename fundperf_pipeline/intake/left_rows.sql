-- name: has_replaced_files
-- One row: whether any file of the feed has had several versions, or amends another.
select exists(
    select 1 from history.deliveries
    where
        feed = $feed
        and (lineage != precedence or delivery_id in (select links.delivery_id from history.document_links as links))
) as has_replaced_files;

-- name: has_open_warnings
-- One row: whether the feed has an open warning of these kinds.
select exists(
    select 1 from open_problems
    where feed = $feed and cause in ('moved_row', 'rows_left')
) as has_open_warnings;

-- name: files_to_review
-- One row per replaced or amending file that the revision bears on: its latest version in force.
with changed as (
    select * from history.{{ feed }}
    where $revision in (written_in, replaced_in)
),

concerned as (
    select unnest($numbers) as delivery_id
    union
    select problems.delivery_id
    from open_problems as problems
    semi join changed as staged on problems.series = {{ series }}
    where problems.feed = $feed and problems.cause in ('moved_row', 'rows_left')
    union
    -- The row may come under its other key in another file, and later.
    select stored.delivery_id
    from history.{{ feed }} as stored
    semi join changed as staged on {{ alike }}
    where $adds_up and stored.replaced_in is null
)

select *
from deliveries
semi join live_deliveries using (delivery_id)
where
    not refused
    and lineage in (select versions.lineage from history.deliveries as versions semi join concerned using (delivery_id))
qualify
    precedence = max(precedence) over (partition by lineage)
    and (lineage != precedence or delivery_id in (select links.delivery_id from history.document_links as links));

-- name: left_rows
-- One row per current row that came in an earlier version of the file, or in a document that it amends, and that it
-- lacks, if that calls for a warning.
with latest as (
    select * from history.deliveries
    where delivery_id = $delivery_id
),

formers as (
    select former.delivery_id, former.precedence, former.lineage = $lineage as is_version
    from live_deliveries as former
    cross join latest
    where
        $warns
        and (
            (former.lineage = $lineage and former.precedence < latest.precedence)
            or former.document in (
                select links.document from history.document_links as links
                where links.delivery_id = $delivery_id
            )
        )
),

warned as (
    select problems.*
    from history.problems
    semi join history.deliveries on problems.delivery_id = deliveries.delivery_id and deliveries.lineage = $lineage
    where problems.cause in ('moved_row', 'rows_left')
),

lacking as (
    select stored.*, formers.precedence, formers.is_version
    from history.{{ feed }} as stored
    inner join formers using (delivery_id)
    anti join {{ rows }} as staged on {{ same_key }}
    where stored.replaced_in is null and not stored.deleted
),

described as (
    select
        staged.*,
        {{ series }} as left_series,
        {{ day }} as left_day,
        {{ detail }} as left_detail,
        is_version and (
            {{ day }} between (select latest.first_day from latest) and (select latest.last_day from latest)
            or {{ day }} in (
                select warned.day from warned
                where warned.cause = 'rows_left'
            )
        ) as is_covered
    from lacking as staged
    where $adds_up or is_covered
),

-- A row that is refused has not left.
departed as (
    select described.*
    from described
    anti join history.problems
        on
            problems.delivery_id = $delivery_id and problems.severity = 'error'
            and described.left_series = problems.series and described.left_day = problems.day
            and described.left_detail = problems.detail
),

others as (
    select stored.*, deliveries.precedence, staged.line is not null as is_in_file
    from history.{{ feed }} as stored
    inner join history.deliveries using (delivery_id)
    left join {{ rows }} as staged on {{ same_key }}
    where $adds_up and stored.replaced_in is null and not stored.deleted
),

paired as (
    select
        stored.left_series as series,
        stored.left_day as day,
        stored.left_detail as detail,
        stored.is_covered,
        arg_max({{ day }}, staged.precedence) as other_day
    from departed as stored
    left join others as staged
        on
            {{ alike }} and stored.delivery_id != staged.delivery_id
            and (staged.precedence > stored.precedence or staged.is_in_file)
    group by all
)

select series, day, detail, other_day, case when other_day is null then 'rows_left' else 'moved_row' end as cause
from paired
where is_covered or other_day is not null;

-- name: close
-- Records that the file's other warnings of these kinds have lost their cause.
insert into history.closures
select problems.delivery_id, problems.number, problems.delivery_id, $revision
from open_problems as problems
semi join history.deliveries on problems.delivery_id = deliveries.delivery_id and deliveries.lineage = $lineage
anti join left_rows using (cause, series, day, detail)
where problems.cause in ('moved_row', 'rows_left');

-- name: open
-- Records the warnings that are not open yet, for the latest rows.
insert into history.problems by name
with warned as (
    select problems.*
    from open_problems as problems
    semi join history.deliveries on problems.delivery_id = deliveries.delivery_id and deliveries.lineage = $lineage
)

select
    $delivery_id as delivery_id,
    $first_number + row_number() over (order by day desc, series asc, detail asc) - 1 as number,
    $revision as written_in,
    'warning' as severity,
    cause, series, day, detail,
    nullif(trim(replace(detail, '|', ' ')), '') as value,
    concat(
        'The row of ', series, ' on ', day, ' is no longer in this file, but still counts',
        ', and so does one like it on ' || other_day,
        '. If it was wrong, send it with deleted = true, or set snapshot = true in a [[files]] rule. ',
        'If the file holds only new rows, set snapshot = false.'
    ) as message,
    false as deleted
from left_rows
anti join warned using (cause, series, day, detail)
order by number
limit $most;
