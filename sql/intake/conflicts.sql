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
from twins as staged
where conflicting
