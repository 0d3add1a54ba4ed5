-- name: figure_differences
-- One row per figure of a release that the recomputed ones do not bear out.
select
    share_class, as_of, standard, subject, currency, metric, period,
    published.value as released,
    candidates.value as recomputed,
    candidates.reason, candidates.start_date, candidates.end_date,
    (
        published.start_date is distinct from candidates.start_date
        or published.end_date is distinct from candidates.end_date
    ) as has_other_dates
from published_figures as published
left join candidates using (share_class, as_of, standard, subject, currency, metric, period)
left join meaningless_ratios as unshown using (share_class, as_of, standard, subject, currency, metric, period)
where
    candidates.unit is null
    or has_other_dates
    or not coalesce(
        abs(published.value - candidates.value) <= $tolerance * greatest(abs(published.value), 1),
        published.value is null and (
            candidates.value is null or unshown.metric is not null
            -- What was suspect then may have been acknowledged since. The first format has no such column.
            or (to_json(published) ->> 'reason_code') = 'suspect'
        )
    );

-- name: row_differences
-- One row per series of a feed whose stored rows are not those that were read anew, with the first that differs.
-- Those that another version read, from the deliveries `by_others`, come apart. The new reading numbers the deliveries
-- by their place in `numbers`.
with stored_rows as (
    select * from read_parquet($file)
    where replaced_in is null and not deleted
),

pairs as (
    select
        case when stored.line is not null then stored end as stored_row,
        case when probe.line is not null then probe end as read_row,
        list_extract(cast($numbers as integer[]), probe.delivery_id) as read_from
    from stored_rows as stored
    full join {{ feed }} as probe on {{ same_key }}
    where stored.line is null or probe.line is null or not {{ same_values }}
),

keyed as (
    select
        stored_row, read_row,
        coalesce(stored_row, read_row) as probe,
        coalesce(stored_row.delivery_id, read_from) as delivery_id,
        list_has_any(cast($by_others as integer[]), [stored_row.delivery_id, read_from]) as has_other_reader
    from pairs
)

select
    {{ series }} as series,
    has_other_reader, delivery_id, stored_row, read_row,
    count(*) over of_series as cases
from keyed
window of_series as (partition by series, has_other_reader)
qualify row_number() over (of_series order by delivery_id, probe.line, stored_row is null) = 1
order by series, has_other_reader;

-- name: readers
-- One row per class or index whose figures read a series.
select distinct share_class
from dependants
where feed = $feed and series = $series;

-- name: refused_rows
-- One row per refused row that is still open.
select feed, file, line, series, day, detail, amount
from open_problems
where severity = 'error' and not refused
order by all;
