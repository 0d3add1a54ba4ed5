-- name: lone_rows
-- One row per candidate that counts for certain, as most of a large file's do: it is its key's only one and complete,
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
    select probe.* replace ({{ as_it_came }}), probe.rowid as row_id
    from candidates as probe
    semi join lone on probe.rowid = lone.row_id
    anti join replaced using (delivery_id)
    anti join troubled on troubled.series = {{ series }} and troubled.day is not distinct from {{ day }}
)

select * from came as probe
where {{ complete }};

-- name: drop_lone_rows
-- Leaves the candidates that compete with another, or may not count.
delete from candidates
where rowid in (select lone_rows.row_id from lone_rows);

-- name: offers
-- One row per other candidate: the row as it came, and why it may not apply.
-- It `is_same` if its file said the same before. Then it keeps all but the columns that are new to the file, and
-- `is_repeat` if there are none. That holds for a row that comes back too, unless another spoke while it was gone.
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
        probe.* exclude (stored_in) replace ({{ as_it_came }}),
        {{ series }} as series,
        {{ day }} as day,
        {{ detail }} as detail,
        own.precedence, own.completes, own.file, own.reading_rule,
        cast(own.follows as varchar) as followed_key,
        file_key(own.file, own.lineage) as file_key
    from candidates as probe
    inner join live_deliveries as own using (delivery_id)
    qualify row_number() over (partition by probe.delivery_id, {{ key }} order by probe.stored_in nulls first) = 1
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

gone as (
    select series, day, detail, is_group, is_withdrawn, own.precedence, file_key(own.file, own.lineage) as file_key
    from history.gone_rows
    inner join live_deliveries as own using (delivery_id)
    where former_id is null
),

-- The places of the versions with which a row left its file, and with which it was withdrawn.
departures as (
    select
        uncut.*,
        list_min(list_filter(successors.places, lambda place: not list_contains(uncut.offered_at, place)))
            as dropped_at,
        edits.withdrawn_at,
        least(dropped_at, edits.left_at) as left_at,
        coalesce(
            lag(uncut.precedence) over (partition by {{ key }}, uncut.file_key order by uncut.precedence),
            (
                select max(followed.precedence) from uncut as followed
                where
                    followed.file_key = uncut.followed_key and followed.precedence < uncut.precedence
                    and followed.series = uncut.series and followed.day is not distinct from uncut.day
                    and followed.detail = uncut.detail
            )
        ) as former_place
    from uncut
    left join successors using (delivery_id)
    cross join lateral (
        select min(gone.precedence) as left_at, min(gone.precedence) filter (where gone.is_withdrawn) as withdrawn_at
        from gone
        where
            gone.file_key = uncut.file_key and gone.series = uncut.series and gone.day = uncut.day
            and gone.precedence > uncut.precedence and not list_contains(uncut.offered_at, gone.precedence)
            and if(gone.is_group, starts_with(uncut.detail, gone.detail), gone.detail = uncut.detail)
    ) as edits
),

paired as (
    select
        probe.* exclude (kept, completes, followed_key, former_place, left_at, offered_at),
        exists(
            select 1 from amendments
            where amendments.delivery_id = probe.delivery_id and list_contains(probe.offered_at, amending_place)
        ) as is_amended,
        coalesce(
            {{ same_where_sent }}
            and (probe.file_key = stored.file_key or least(stored.dropped_at, stored.withdrawn_at) is null),
            false
        ) as has_same_values,
        has_same_values and not coalesce(
            max(probe.precedence) filter (where not has_same_values) over in_order > stored.left_at, false
        ) as is_same,
        is_same and not {{ says_more }} as is_repeat,
        not is_same and least(stored.dropped_at, stored.withdrawn_at) < probe.precedence as starts_anew,
        {{ unsaid }} as unsaid
    from departures as probe
    left join departures as stored on {{ same_key }} and probe.former_place = stored.precedence
    window in_order as (partition by probe.series, probe.day, probe.detail order by probe.precedence)
),

lives as (
    select *, count(*) filter (where starts_anew) over (partition by {{ key }}, file_key order by precedence) as life
    from paired
),

-- A withdrawal is void once the row has come back as it was.
standing as (
    select
        *,
        (last_value(least(dropped_at, withdrawn_at)) over of_life is null) as is_there
    from lives
    window of_life as (
        partition by {{ key }}, file_key, life order by precedence
        rows between unbounded preceding and unbounded following
    )
),

-- A row that has left a blend or portfolio takes its corrections along.
judged as (
    select
        * rename (unsaid as kept),
        coalesce(
            (not is_there and least(dropped_at, withdrawn_at) > 0)
            or ({{ has_groups }} and max(withdrawn_at) filter (where not is_there) over in_order > precedence),
            false
        ) as is_withdrawn
    from standing
    window in_order as (partition by {{ key }} order by precedence)
)

select
    *,
    max(issued_at) filter (where not (is_withdrawn or is_amended or is_repeat)) over in_order as newest_issue,
    coalesce(issued_at < newest_issue, false) as is_outdated
from judged
window in_order as (partition by {{ key }} order by precedence);

-- name: merged_rows
-- One row per offer that applies, with the values that it keeps of those before. New columns do not undo a withdrawal.
with applied as (
    select *
    from offers
    where not (is_withdrawn or is_amended or is_repeat or is_outdated)
    window in_order as (partition by {{ key }} order by precedence)
    qualify not (is_same and coalesce(last_value(if(is_same, null, deleted) ignore nulls) over in_order, true))
)

select * replace ({{ merged_in_order }}), {{ kept_from_in_order }} as kept_from
from applied as probe
window in_order as (partition by {{ key }} order by precedence);

-- name: current_rows
-- One row per pending key that has a row: the one that the deliveries in force lead to when they apply in order.
-- A row that repeats the one before it leaves that one in place, and with it the currency that was assumed for it.
with changes as (
    select *
    from merged_rows as probe
    where {{ complete }}
    window in_order as (partition by {{ key }} order by precedence)
    qualify row(issued_at, {{ values }}) is distinct from lag(row(issued_at, {{ values }})) over in_order
)

select {{ key }}, {{ values }}, issued_at, newest_issue, kept_from, delivery_id, line
from changes
qualify row_number() over (partition by {{ key }} order by precedence desc) = 1
union all
select {{ key }}, {{ values }}, issued_at, issued_at, null, delivery_id, line
from lone_rows;
