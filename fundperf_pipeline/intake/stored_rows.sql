-- name: versions
-- One row per version of a key's row, the latest first. At most one `counts`.
select probe.*, 'inbox/' || file as file, is_current(probe.written_in, replaced_in) and not deleted as counts
from history.{{ feed }} as probe
inner join history.deliveries using (delivery_id)
where {{ series }} = $series and {{ day }} is not distinct from $day and {{ detail }} = $detail
order by probe.written_in desc;

-- name: near
-- One row per current row of a series, on the days that lie nearest to one.
select probe.* from {{ feed }} as probe
where {{ series }} = $series
qualify
    dense_rank() over (order by abs(coalesce({{ day }}, beginning()) - coalesce(cast($day as date), forever())))
    <= $days
order by coalesce({{ day }}, beginning()), {{ probe_key }};

-- name: before_launch
-- One row per price of a class from before its launch.
select nav.* from nav
inner join first_class_rows using (share_class)
where share_class = $share_class and date < launch_date
order by date;

-- name: key_of_problem
-- One row, if a problem of intake has the whole key of its row.
select {{ key_of_problem }}
from open_problems as problem
where
    delivery_id = $delivery_id and line is not distinct from $line and series = $series
    and day is not distinct from $day and starts_with($message, message) and names_its_row(problem, feed)
order by all
limit 1;

-- name: key_of_row
-- One row, if a finding is about a current row: the only one of its day, or that of its line. A line of another day is
-- only cited, as last year's distribution is where this year's is missing.
select {{ key }}
from {{ feed }} as probe
where
    {{ series }} = $series
    and if(
        delivery_id = $delivery_id and line = $line,
        coalesce({{ day }} = cast($day as date), true),
        {{ day }} is not distinct from $day and {{ detail }} = ''
    )
order by all
limit 1;
