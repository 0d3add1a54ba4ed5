-- name: earliest_latest_day
-- One row: the earliest of the days on which these classes have their latest returns.
select min(as_of) as as_of
from (
    select max(as_of) as as_of
    from history.returns
    where
        is_current(written_in, replaced_in) and may_be_latest(as_of, end_date)
        and (len($share_class) = 0 or list_contains($share_class, share_class))
    group by share_class
);

-- name: figures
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
limit $most;

-- name: figure_days
-- One row: the range of days with returns for these classes, and their latest month end.
select
    min(as_of) as first_day,
    max(as_of) as last_day,
    max(as_of) filter (where role = 'month_end') as last_month_end
from history.returns
where
    is_current(written_in, replaced_in) and subject = 'fund'
    and (len($share_class) = 0 or list_contains($share_class, share_class));

-- name: overview
-- One row per class and period: its latest return in its own currency, under the first of its standards that has most.
with latest_days as (
    select share_class, max(as_of) as as_of
    from history.returns
    where is_current(written_in, replaced_in) and subject = 'fund' and may_be_latest(as_of, end_date)
    group by share_class
)

select figures.*
from figures
semi join latest_days using (share_class, as_of)
inner join standards using (standard)
where
    metric = 'return' and subject = 'fund' and converted_from is null and as_of >= $first_day
    and period in ('1M', 'YTD', '1Y', '3Y', '5Y', '10Y', 'SI')
qualify dense_rank() over (partition by share_class order by not standards.inside_months, standards.rank) = 1
order by share_class;

-- name: adjusted_nav
-- One row per price of a class: the adjusted NAV.
select adjusted_nav.* exclude (delivery_id, line), 'inbox/' || deliveries.file as file, adjusted_nav.line
from adjusted_nav
inner join history.deliveries using (delivery_id)
where share_class = $share_class
order by basis, date;
