-- name: deliveries_after
-- One row per delivery taken in after a revision, of one feed or of all, with the number of its refused rows.
with refusals as (
    select delivery_id, count(distinct line) as rows_refused
    from history.problems
    where severity = 'error'
    group by delivery_id
)

select
    deliveries.*,
    case when deliveries.refused then 0 else coalesce(refusals.rows_refused, 0) end as rows_refused
from deliveries
left join refusals using (delivery_id)
where deliveries.written_in > $revision and deliveries.feed = coalesce($feed, deliveries.feed)
order by delivery_id;

-- name: replaced_any
-- One row: whether a row of a table was replaced after a revision, or earlier in a month that was computed since.
select count(*) > 0 as replaced_any
from {{ table }}
where
    replaced_in is not null and {{ condition }}
    and (
        replaced_in > $revision or as_of >= (
            select min(cleared.from_month) from history.cleared
            where cleared.written_in > $revision
        )
    );

-- name: restatement_counts
-- One row: how many figures were restated after the revision in the variable `restated_after`, and how gravely.
select
    count(*) as restated,
    -- A drawdown that has not been made good is a result, not a doubt.
    count(*) filter (where new_value is null and reason_code != 'not_recovered') as withheld,
    count(*) filter (where changed_as_published) as changed_as_published,
    count(*) filter (where exceeds_limit) as beyond_limit
from restatements;
