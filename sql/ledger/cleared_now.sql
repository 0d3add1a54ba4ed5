-- One row per ledger entry whose months the batch has computed, in whole or in part. A category average stays stale
-- while a peer's return is, as it was computed from the old one.
create or replace temporary table cleared_now as
with waiting_categories as (
    select distinct classes.category
    from history.stale
    inner join classes using (share_class)
    where stale.step = 'performance' and $step = 'category'
),

waiting as (
    select share_class
    from classes
    semi join waiting_categories using (category)
)

select stale.rowid as row_id, stale.*, scope.from_month as computed_from, scope.to_month as computed_to
from history.stale
inner join scope using (share_class)
anti join waiting using (share_class)
where stale.step = $step and stale.from_month <= scope.to_month and stale.to_month >= scope.from_month
