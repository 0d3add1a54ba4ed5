-- Records each series whose values this revision changed, from the first day changed.
insert into history.touches
with added as (
    select * from history.{{ feed }}
    where written_in = $revision and not deleted
),

ended as (
    select * from history.{{ feed }}
    where replaced_in = $revision and not deleted
),

changed as (
    select {{ series }} as series, {{ day }} as day
    from added as staged
    anti join ended as stored on {{ same_key }} and {{ same_values }}
    union all
    select {{ series }} as series, {{ day }} as day
    from ended as staged
    anti join added as stored on {{ same_key }} and {{ same_values }}
)

select $revision, $feed, series, coalesce(min(day), beginning()), false
from changed
group by series
