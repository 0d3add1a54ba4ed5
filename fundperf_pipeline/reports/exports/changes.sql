-- name: recorded_at
-- One row: when a revision was recorded, or none if this warehouse does not have it.
select recorded_at from history.revisions
where revision = $revision;

-- name: cautions
-- One row per class and suspect that its figures from a day on may rest on. No stored figure changes with these.
select share_class, cast(month_of(greatest(min(first_day), beginning())) as varchar) as first_day, finding
from suspect_reach
group by share_class, finding
order by all;

-- name: changed_figures
-- One row per class or index with figures that were written or replaced after a revision.
select share_class, min(as_of) as first_day, max(as_of) as last_day
from {{ table }}
where written_in > $revision or replaced_in > $revision
group by share_class;

-- name: changed_prices
-- One row per class whose prices were adjusted after a revision. A new price can set aside the one before it.
with changed as (
    select share_class, from_month as day from history.cleared
    where step = 'prices' and written_in > $revision
    union all
    select share_class, date from history.price_verdicts
    where written_in > $revision or replaced_in > $revision
    union all
    select share_class, date from history.adjustment_factors
    where written_in > $revision or replaced_in > $revision
)

select share_class, min(day) as first_day, forever() as last_day
from changed
group by share_class;

-- name: all_days
-- One row per class or index that has ever had prices.
select share_class, min(first_date) as first_day, last_day(max(last_date)) as last_day
from history.track_ranges
where basis in ('nav', 'market', 'index')
group by share_class;

-- name: stored_days
-- One row per day for which a table has current figures.
select distinct as_of from {{ table }}
where replaced_in is null;

-- name: figures
-- One row per current figure of these classes and days.
select * from figures
where as_of between $first and $last and share_class in (select unnest(cast($names as varchar[])));

-- name: bare_figures
-- The same, where no figure has a caution.
select *, cast(null as varchar) as caution from bare_figures
where as_of between $first and $last and share_class in (select unnest(cast($names as varchar[])));

-- name: adjusted_nav
-- One row per price of these classes and days, with its file and line.
select adjusted_nav.* exclude (delivery_id, line), 'inbox/' || deliveries.file as file, adjusted_nav.line
from adjusted_nav
inner join history.deliveries using (delivery_id)
where date between $first and $last and share_class in (select unnest(cast($names as varchar[])));
