-- name: add_revocation
-- Records that a delivery no longer counts.
insert into history.revocations values ($delivery_id, $revision, $reason);

-- name: unsettled_keys
-- One row per key whose current row is open again: that of a revoked delivery, or one of the file read in its place.
select {{ key }}
from history.{{ feed }}
where replaced_in is null and delivery_id = $delivery_id
union
select {{ key }}
from {{ rows }} as staged;

-- name: candidates
-- One row per row that a delivery in force has for an unsettled key.
select stored.* exclude (newest_issue, written_in, replaced_in)
from history.{{ feed }} as stored
semi join unsettled_keys as staged on {{ same_key }}
semi join live_deliveries on stored.delivery_id = live_deliveries.delivery_id;

-- name: add_candidates
-- Adds a delivery's rows for the unsettled keys. A row that was refused then, say for a future date, stays refused.
insert into candidates by name
select staged.* exclude (row_id), $delivery_id as delivery_id
from {{ rows }} as staged
semi join unsettled_keys as stored on {{ same_key }}
anti join history.problems
    on
        problems.delivery_id = $delivery_id
        and problems.severity = 'error'
        and staged.line = problems.line
        and {{ series }} = problems.series
        and {{ day }} is not distinct from problems.day
        and {{ detail }} = problems.detail;

-- name: deliveries_to_reread
-- One row per delivery in force that may have passed over a row for an unsettled key.
select live_deliveries.*
from live_deliveries
where
    feed = $feed and rows_passed_over > 0 and delivery_id != $staged_id
    and exists (
        select 1 from unsettled_keys as staged
        where coalesce({{ day }} between live_deliveries.first_day and live_deliveries.last_day, true)
    );

-- name: end_unsettled_rows
-- Ends the current rows of the unsettled keys.
update history.{{ feed }} as stored set replaced_in = $revision
from unsettled_keys as staged
where {{ same_key }} and stored.replaced_in is null;

-- name: add_settled_rows
-- Stores, for each unsettled key, the row that the deliveries in force lead to when they are applied in order.
insert into history.{{ feed }} by name
with in_order as (
    select
        candidates.*, live_deliveries.precedence,
        max(issued_at) over (partition by {{ key }} order by live_deliveries.precedence) as newest_issue
    from candidates
    inner join live_deliveries using (delivery_id)
)

select * exclude (precedence), $revision as written_in
from in_order
where coalesce(issued_at >= newest_issue, true)
qualify row_number() over (partition by {{ key }} order by precedence desc, line asc) = 1
order by {{ key }};

-- name: touch_refused_rows
-- Records the classes whose refused rows a delivery opens or closes, as these withhold figures.
insert into history.touches
select $revision, $feed, problems.series, min(coalesce(problems.day, beginning())), false
from history.problems
left join history.closures using (delivery_id, number)
where
    problems.severity = 'error'
    and problems.series is not null
    and $delivery_id in (problems.delivery_id, closures.closed_by)
group by problems.series;

-- name: touch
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

select $revision, $feed, series, min(coalesce(day, beginning())), false
from changed
group by series;

-- name: touch_master_data
-- Records what master data changes beyond its own rows: the categories that classes have left, the days before a
-- class's first row, and the classes whose unlabelled prices a revoked delivery had given a currency.
insert into history.touches
with changed as (
    select own.*, exists(
        select 1 from share_classes as earlier
        where earlier.share_class = own.share_class and coalesce(earlier.valid_from, beginning()) < own.valid_from
    ) as is_later
    from history.share_classes as own
    where $revision in (own.written_in, own.replaced_in) and not own.deleted
)

select $revision, 'categories', former.category, if(former.is_later, former.valid_from, beginning()), false
from changed as former
anti join share_classes as latest
    on
        former.share_class = latest.share_class and former.category = latest.category
        and former.valid_from is not distinct from latest.valid_from
where former.replaced_in = $revision and former.category is not null
union
select $revision, 'share_classes', share_class, beginning(), false
from changed
semi join history.touches on changed.share_class = touches.series and touches.cause = $revision
where changed.valid_from is not null and not changed.is_later
union
select $revision, 'share_classes', share_class, beginning(), false
from history.share_classes as former
inner join history.revocations using (delivery_id)
anti join share_classes as latest using (share_class, currency)
where revocations.written_in = $revision;

-- name: touch_yearly_costs
-- Records the costs whose months are read from the next booking, where this revision changed that one.
insert into history.touches
select $revision, 'costs', bookings.share_class, min(bookings.date), false
from history.touches
inner join cost_bookings as bookings
    on
        touches.series = bookings.share_class
        and month_number(touches.day) between bookings.month + 1 and least(bookings.next_month, bookings.month + 12)
where
    touches.cause = $revision and touches.feed = 'costs'
    and bookings.stated_months is null and bookings.months_since is distinct from 1
group by bookings.share_class;
