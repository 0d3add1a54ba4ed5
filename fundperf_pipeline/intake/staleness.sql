-- name: changed_refusals
-- Records the classes whose refused rows these deliveries open or close, as these withhold figures.
insert into history.touches
select
    greatest($revision, closures.written_in) as revision, $feed, problems.series,
    min(coalesce(problems.day, beginning())), false
from history.problems
left join history.closures using (delivery_id, number)
where
    problems.severity = 'error'
    and problems.series is not null
    and (problems.day is not null or not $needs_day)
    and (
        list_contains($numbers, problems.delivery_id) or list_contains($numbers, closures.closed_by)
        or closures.written_in >= $revision or problems.written_in >= $revision
    )
group by revision, problems.series;

-- name: ended
-- One row per row of the slice that the revisions from this one on ended.
select * from history.{{ feed }} as stored
where replaced_in >= $revision and written_in < $revision and not deleted and {{ stored_in_slice }};

-- name: changed_series
-- Records each series of the slice whose values those revisions changed, from the first day changed.
insert into history.touches
with added as not materialized (
    select * from history.{{ feed }} as stored
    where written_in >= $revision and replaced_in is null and not deleted and {{ stored_in_slice }}
),

changed as (
    select probe.written_in as revision, {{ series }} as series, {{ day }} as day
    from added as probe
    anti join ended as stored on {{ same_key }} and {{ same_values }}
    union all
    select probe.replaced_in, {{ series }} as series, {{ day }} as day
    from ended as probe
    anti join added as stored on {{ same_key }} and {{ same_values }}
)

select revision, $feed, series, min(coalesce(day, beginning())), false
from changed
group by revision, series;

-- name: replaced_price_sources
-- Records the prices and events that were replaced, even by the same values. A finding cites their delivery, and the
-- currency of an unlabelled amount depends on it.
insert into history.touches
select replaced_in, 'price_sources', share_class, min({{ day }}), false
from ended as probe
group by replaced_in, share_class;

-- name: changed_master_data
-- Records what master data changes beyond its own rows: the categories that classes have left, the days before a
-- class's first row, and the classes whose unlabelled prices a revoked delivery had given a currency.
insert into history.touches
with changed as (
    select
        own.*, exists(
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
anti join share_classes as latest using (share_class, currency)
where list_contains($numbers, former.delivery_id) or (former.written_in = $revision and former.replaced_in = $revision);

-- name: reach_back
-- Records the earlier days whose meaning this revision has changed.
insert into history.touches
select cause, $feed, series, day, false from {{ view }}
where cause = $revision;
