-- name: compared
-- One row per row of the slice whose key is already stored. `erased` names the stored values that a correction takes
-- away because its file lacks their columns.
select
    staged.row_id,
    staged.file_index as changed_by,
    stored.rowid as stored_id,
    stored.delivery_id as stored_by,
    stored.newest_issue,
    stored.deleted as was_deleted,
    coalesce(staged.issued_at < stored.newest_issue, false) as outdated,
    {{ same_values }} as same_values,
    outdated or (same_values and staged.issued_at is not distinct from stored.issued_at) as passed_over,
    case
        when not (outdated or same_values or staged.deleted)
            then list_aggregate(
                list_filter({{ stored_columns }}, lambda name: list_contains($lacking, name)), 'string_agg', ', '
            )
    end as erased
from {{ rows }} as staged
inner join history.{{ feed }} as stored on {{ same_key }}
where stored.replaced_in is null and {{ staged_in_slice }} and {{ stored_in_slice }};

-- name: tally
-- One row per file with rows in the slice: what they do.
select
    file_index,
    count(*) as rows_read,
    count(*) filter (where not staged.deleted and coalesce(was_deleted and not outdated, true)) as rows_new,
    count(*) filter (where not (staged.deleted or was_deleted or outdated or same_values)) as rows_corrected,
    count(*) filter (where staged.deleted and not was_deleted and not outdated) as rows_withdrawn,
    count(*) filter (where passed_over) as rows_passed_over,
    count(*) filter (where not (outdated or same_values)) as rows_overturned,
    count(erased) as rows_erasing,
    min({{ day }}) as first_day,
    max({{ day }}) as last_day,
    min(line) filter (where outdated) as first_outdated_line,
    min(line) filter (where staged.deleted and stored_id is null) as idle_withdrawal_line,
    list(distinct stored_by) filter (where stored_by is not null) as met
from {{ rows }} as staged
left join compared using (row_id)
where {{ staged_in_slice }}
group by file_index;

-- name: erasures
-- One row per correction that erases values, for each file's latest ones.
select file_index, line, erased, {{ series }} as series, {{ day }} as day, {{ key }}
from {{ rows }} as staged
inner join compared using (row_id)
where erased is not null and {{ staged_in_slice }}
qualify row_number() over (partition by file_index order by {{ day }} desc, line asc, row({{ key }}) asc) <= $most
order by {{ key }};

-- name: replace_rows
-- Ends the stored rows that the files correct or withdraw.
update history.{{ feed }} as stored set replaced_in = $revision + compared.changed_by
from compared
where stored.rowid = compared.stored_id and not compared.passed_over;

-- name: add_rows
-- Stores the slice's new rows, sorted so that reading one class skips the others. Only delivered columns are sorted.
insert into history.{{ feed }} by name
select * exclude (file_index), $delivery_id + file_index as delivery_id, $revision + file_index as written_in
from (
    select {{ projection }}, file_index, greatest(staged.issued_at, compared.newest_issue) as newest_issue
    from {{ rows }} as staged
    left join compared using (row_id)
    where compared.passed_over is not true and {{ staged_in_slice }}
    order by {{ day }} > $recent, {{ key }}
);
