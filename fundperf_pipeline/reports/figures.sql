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

-- name: restatements
-- One row per restated figure of these classes, or of all.
select * replace (strftime(restated_at, '%Y-%m-%dT%H:%M:%S.%fZ') as restated_at)
from restatements
where len($share_class) = 0 or list_contains($share_class, share_class)
order by revision, share_class, as_of, standard, subject, currency, metric, period;

-- name: restatement_summary
-- One row per class and cause of restatements.
select
    share_class, cause,
    min(as_of) as first_day,
    count(*) as figures,
    count(*) filter (where changed_as_published) as changed_as_published,
    count(*) filter (where new_value is null) as withdrawn,
    max(nav_error_pct) as nav_error_pct,
    max(nav_error_limit_pct) as nav_error_limit_pct,
    bool_or(exceeds_limit) as exceeds_limit
from restatements
where len($share_class) = 0 or list_contains($share_class, share_class)
group by share_class, cause
order by min(revision), share_class;

-- name: largest_restatements
-- One row per figure, of the twelve that readers would notice most: the funds' own returns first, and the latest.
select distinct on (share_class, as_of, subject, currency, metric, period) *
from restatements
where changed_as_published
order by
    subject != 'fund', metric != 'return', as_of = last_day(as_of) desc, as_of desc,
    abs(new_value - old_value) desc nulls first, share_class asc, period asc, standard asc
limit 12;

-- name: nav_errors
-- One row per price that was corrected after the revision in the variable `restated_after`, and was wrong by more than
-- its class's limit. It need not have restated a figure: most prices neither close a month nor are the latest.
-- Planned together with the other joins, the corrections would be looked up in a hash table of all prices.
with corrections as materialized (
    select * from nav_corrections
)

select share_class, date, error_pct as nav_error_pct, nav_error_limit_pct, revisions.note as cause
from corrections
inner join nav_error_limits using (share_class)
inner join history.revisions using (revision)
where
    revision > getvariable('restated_after')
    and is_above_limit(error_pct, nav_error_limit_pct)
    and (len($share_class) = 0 or list_contains($share_class, share_class))
order by revision, share_class, date;

-- name: deliveries
-- One row per delivery.
select
    delivery_id as delivery,
    strftime(taken_in_at, '%Y-%m-%dT%H:%M:%S.%fZ') as taken_in_at,
    feed,
    'inbox/' || file as file,
    case when revoked_at is not null then 'revoked' when refused then 'refused' else 'in force' end as state,
    rows_read, rows_new, rows_corrected, rows_withdrawn,
    coalesce(refusals.rows_refused, 0) as rows_refused,
    first_day, last_day, size, sha256,
    strftime(revoked_at, '%Y-%m-%dT%H:%M:%S.%fZ') as revoked_at,
    revoked_by, revocation_reason, author, reason
from deliveries
left join (select delivery_id, author, reason from authored_deliveries) using (delivery_id)
left join (
    select delivery_id, count(*) as rows_refused from history.problems
    where severity = 'error' and cause not in ('file_refused', 'gone_row')
    group by delivery_id
) as refusals using (delivery_id)
order by delivery_id;
