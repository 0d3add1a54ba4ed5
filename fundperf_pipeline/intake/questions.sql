-- name: questions
-- One row per pending key that is in question. Its last row waits for a value that it needs, or is a sum that takes
-- the place of another file's. Or its row has left a file and still counts, and no later delivery says what is meant.
with marked as (
    select
        *,
        (json_extract_string(reading_rule, 'add_up') = 'true' and not deleted) as is_sum,
        row({{ values }}) as cells
    from merged_rows
),

last_rows as (
    select
        *,
        lag(if(is_sum, file, null)) over in_order as former_file,
        lag(file_key) over in_order as former_key,
        lag(cells) over in_order as former_cells
    from marked
    window in_order as (partition by {{ key }} order by precedence)
    qualify precedence = max(precedence) over (partition by {{ key }})
),

gone as (
    select
        gone_rows.*,
        file_key(own.file, own.lineage) as file_key,
        greatest(own.precedence, former.precedence) as precedence,
        former.file as former_file
    from history.gone_rows
    inner join live_deliveries as own using (delivery_id)
    left join history.deliveries as former on gone_rows.former_id = former.delivery_id
    where own.feed = $feed and gone_rows.is_asked
),

unresolved as (
    select
        gone.delivery_id, gone.series, gone.day, gone.detail, gone.precedence, gone.former_file,
        trim(replace(gone.detail, '|', ' ')) as kind,
        bool_or(
            offers.precedence > gone.precedence and not offers.is_outdated
            and (not offers.is_repeat or offers.file_key = gone.file_key)
        ) as is_answered,
        arg_max(offers.file, offers.precedence) filter (where offers.file_key != gone.file_key) as other_file
    from gone
    inner join offers
        on gone.series = offers.series and gone.day = offers.day and gone.detail = offers.detail
    where not offers.is_withdrawn
    group by all
)

select
    probe.delivery_id, probe.line, probe.series, probe.day, probe.detail,
    {{ amount }} as amount,
    'nothing_to_keep' as cause,
    format(
        'The row of {} has no {}, and none is stored to keep, so it waits. Add the column, or give its value under '
        || '`values` in a [[files]] rule.',
        concat_ws(' on ', probe.series, probe.day), {{ missing }}
    ) as message
from last_rows as probe
where not {{ complete }}
union all
select
    probe.delivery_id, probe.line, probe.series, probe.day, probe.detail, {{ amount }}, 'replaced_sum',
    format(
        'The sum of {} on {} ({}) replaces that of inbox/{}, and is not added to it. If both count, put their lines '
        || 'into one file. If it is a correction, acknowledge this.',
        probe.series, probe.day, concat_ws(' ', trim(replace(probe.detail, '|', ' ')), spelled({{ amount }})),
        probe.former_file
    )
from last_rows as probe
where is_sum and former_file is not null and former_key != file_key and former_cells is distinct from cells
union all
select
    unresolved.delivery_id, null, unresolved.series, unresolved.day, unresolved.detail,
    {{ amount }} as amount,
    'gone_row' as cause,
    concat(
        'Does the row of ', unresolved.series, ' on ', unresolved.day,
        ' (' || nullif(concat_ws(' ', nullif(unresolved.kind, ''), spelled({{ amount }})), '') || ')',
        ' still count? ',
        case
            when unresolved.former_file is not null
                then 'This amendment lacks it, and has one under another date or key.'
            when unresolved.other_file is not null
                then format('It has left this file, but inbox/{} has it too.', unresolved.other_file)
            else 'It has left this file.'
        end,
        ' The figures that it enters are withheld. If it was wrong, send it with deleted = true',
        case
            when unresolved.former_file is not null then '. If it is right, send it in a new file.'
            when unresolved.other_file is not null
                then '. If it is right, send it in a new file, or set snapshot = false in a [[files]] rule.'
            else
                ', or set snapshot = true for the file in a [[files]] rule. If the file holds only recent rows, set '
                || 'snapshot = false.'
        end
    ) as message
from unresolved
inner join current_rows as probe
    on unresolved.series = {{ series }} and unresolved.day = {{ day }} and unresolved.detail = {{ detail }}
where not unresolved.is_answered and not probe.deleted
qualify unresolved.precedence = max(unresolved.precedence) over (
    partition by unresolved.series, unresolved.day, unresolved.detail
);

-- name: close_questions
-- Records that the other questions on the pending keys have lost their cause.
insert into history.closures
select asked.delivery_id, asked.number, asked.delivery_id, $revision
from open_problems as asked
semi join pending_keys as probe
    on asked.series = {{ series }} and asked.day is not distinct from {{ day }} and asked.detail = {{ detail }}
anti join questions
    on
        asked.delivery_id = questions.delivery_id and asked.message = questions.message
        and asked.series = questions.series and asked.detail = questions.detail
where asked.feed = $feed and is_question(asked.cause);

-- name: open_questions
-- Records the questions that are not open yet.
insert into history.problems by name
with numbered as (
    select delivery_id, max(number) as last_number from history.problems
    group by delivery_id
),

asked as (
    select distinct * from questions
    anti join open_problems using (delivery_id, series, detail, message)
)

select
    asked.*,
    coalesce(last_number, -1) + row_number() over (partition by delivery_id order by line, series, day, detail)
        as number,
    if(cause = 'replaced_sum', 'warning', 'error') as severity,
    false as deleted,
    $revision as written_in
from asked
left join numbered using (delivery_id);

-- name: close_refusals
-- Records each answer to a refused row: a later row with its key, or its withdrawal from the file. A row that another
-- file only repeats says nothing.
insert into history.closures
with refusals as (
    select problems.*, own.precedence, file_key(own.file, own.lineage) as file_key
    from history.problems
    inner join live_deliveries as own using (delivery_id)
    where own.feed = $feed and problems.severity = 'error' and not is_question(problems.cause)
),

answers as (
    select delivery_id, precedence, file_key, series, day, detail, is_repeat as is_for_own_file
    from offers
    where not is_outdated
    union all
    select delivery_id, own.precedence, file_key(own.file, own.lineage), series, day, detail, true
    from history.gone_rows
    inner join live_deliveries as own using (delivery_id)
    where own.feed = $feed and is_withdrawn and not is_group
)

select refusals.delivery_id, refusals.number, answers.delivery_id as closed_by, $revision
from refusals
inner join answers
    on
        refusals.series = answers.series and refusals.day is not distinct from answers.day
        and refusals.detail = answers.detail and refusals.precedence < answers.precedence
anti join history.closures
    on
        refusals.delivery_id = closures.delivery_id and refusals.number = closures.number
        and answers.delivery_id = closures.closed_by
where not answers.is_for_own_file or refusals.file_key = answers.file_key;

-- name: reopen_refusals
-- Records anew the refusals whose every answer has become a mere repeat, as the version before it has left.
insert into history.problems by name
with refusals as (
    select
        problems.*,
        file_key(own.file, own.lineage) as file_key,
        max(problems.number) over (partition by delivery_id) as last_number
    from history.problems
    inner join live_deliveries as own using (delivery_id)
    where own.feed = $feed
    qualify
        problems.severity = 'error' and not is_question(problems.cause)
        and problems.number = max(problems.number) over (partition by delivery_id, line, cause, series, day, detail)
),

unanswered as (
    select refusals.delivery_id, refusals.number
    from refusals
    inner join history.closures using (delivery_id, number)
    semi join live_deliveries on closures.closed_by = live_deliveries.delivery_id
    left join offers
        on
            closures.closed_by = offers.delivery_id and refusals.series = offers.series
            and refusals.day is not distinct from offers.day and refusals.detail = offers.detail
    group by all
    having bool_and(coalesce(offers.is_repeat and offers.file_key != refusals.file_key, false))
)

select
    * exclude (file_key, last_number, number, written_in),
    last_number + row_number() over (partition by delivery_id order by refusals.number) as number,
    $revision as written_in
from refusals
semi join unanswered using (delivery_id, number);
