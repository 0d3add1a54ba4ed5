-- kind: intermediate
-- grain: track, month
-- One row per class's track and month: the mean and standard deviation of its moves up to the end of that month, and
-- of its first 250 at least. So a later price changes no warning, once a class has that many.
with reach as (
    select
        track, month,
        greatest(month, coalesce(
            min(case when last_number >= 250 then month end) over whole, max(month) over whole
        )) as last_month
    from move_months
    window whole as (partition by track)
)

select
    reach.track, reach.month,
    1 + sums.total / sums.moves as mean,
    deviation_of(sums.squares, sums.total, sums.moves, sums.moves - 1) as deviation
from reach
inner join move_months as sums on reach.track = sums.track and reach.last_month = sums.month
where sums.moves >= 30
