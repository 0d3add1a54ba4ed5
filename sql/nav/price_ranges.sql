-- kind: intermediate
-- grain: track
-- One row per track: its first and last price. `inception` is null where the history is incomplete.
with priced as (
    select track, min(first_date) as first_date, max(last_date) as last_date
    from accepted_months
    group by track
),

launches as (
    select
        tracks.track,
        case
            -- A relaunched class starts with its first price, and its launch_date may be that of a later life.
            when tracks.life_from > records.from_day then null
            when records.from_day > beginning() then records.from_day
            when origin.launch_date < coalesce(ended.relaunched_on, forever()) then origin.launch_date
        end as launch_date,
        -- A history that starts again does so with the class's next regular price.
        greatest(getvariable('launch_days'), case when records.from_day > beginning() then tracks.move_days end)
            as first_price_days
    from tracks
    inner join batch_records as records using (share_class, is_own)
    inner join classes as origin on records.source_class = origin.share_class
    left join relaunches as ended
        on
            tracks.share_class = ended.share_class and tracks.is_own = ended.is_own
            and tracks.life_until + 1 = ended.from_day
    where tracks.is_class and records.is_origin
)

select
    priced.*, launches.launch_date,
    case
        when launches.track is not null and coalesce(first_date - launch_date <= first_price_days, true)
            then least(launch_date, first_date)
    end as inception
from priced
left join launches using (track)
