-- One row per figure that the filters select: of `$as_of`, of every day, or of each class's latest day that has one.
-- An empty list selects all. The bounds on share_class and as_of only let DuckDB skip blocks.
with selected as not materialized (
    select *
    from figures
    where
        (
            len($share_class) = 0
            or (
                share_class between list_min($share_class) and list_max($share_class)
                and list_contains($share_class, share_class)
            )
        )
        and (len($standard) = 0 or list_contains($standard, standard))
        and (len($subject) = 0 or list_contains($subject, subject))
        and (len($metric) = 0 or list_contains($metric, metric))
        and (len($period) = 0 or list_contains($period, period))
        and (len($currency) = 0 or list_contains($currency, currency))
        and as_of between $first_day and $last_day
)

select *
from selected
where
    not $latest
    or (share_class, as_of) in (
        select (days.share_class, max(days.as_of)) from selected as days
        where may_be_latest(days.as_of, days.end_date)
        group by days.share_class
    )
order by share_class, as_of, standard, subject, currency, metric, period
limit $most
