-- kind: stored
-- step: prices
-- grain: share_class
-- One row per class whose next prices can be judged without its whole history: whatever changes in `month` or later
-- alters nothing before `from_month`, and needs no move before `judged_from`. The sums are those up to that day.
-- A price can alter the verdicts on the three before it, and the warning on a run of unchanged ones that it ends. A
-- move is measured against the 250 before it. A class with fund events or a market price is always judged whole,
-- and so is a monthly or quarterly one.
with listed as (
    select share_class from tracks
    where basis = 'market'
),

plain as (
    select
        track, tracks.share_class,
        month_of(price_ranges.last_date) as open_month,
        tracks.asset_class = 'money_market' as may_stay_unchanged
    from tracks
    inner join price_ranges using (track)
    anti join fund_events using (share_class)
    anti join listed using (share_class)
    where tracks.basis = 'nav' and tracks.pricing not in ('monthly', 'quarterly')
),

months as (
    select move_months.*, plain.* exclude (track)
    from move_months
    inner join plain using (track)
    where move_months.month < plain.open_month
),

alterable as (
    select
        track,
        least(
            max(last_number) - 3, case when not any_value(may_stay_unchanged) then coalesce(max(last_change), 0) end
        ) as first_number
    from months
    group by track
),

kept as (
    select
        track,
        min(month) filter (where last_number >= first_number) as from_month,
        max(last_number) filter (where last_number < first_number) as last_kept
    from months
    inner join alterable using (track)
    group by track
)

select
    months.share_class,
    months.open_month as month,
    kept.from_month,
    months.last_date as judged_from,
    months.moves, months.total, months.squares
from months
inner join kept using (track)
where months.last_number <= kept.last_kept - 255
qualify months.month = max(months.month) over (partition by track)
