-- Records the classes whose refused rows a delivery opens or closes, as these withhold figures.
insert into history.touches
select $revision, $feed, problems.series, min(coalesce(problems.day, beginning())), false
from history.problems
left join history.closures using (delivery_id, number)
where
    problems.severity = 'error'
    and problems.series is not null
    and $delivery_id in (problems.delivery_id, closures.closed_by)
group by problems.series
