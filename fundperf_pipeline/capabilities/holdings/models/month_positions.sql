-- kind: intermediate
-- grain: share_class, as_of, portfolio, position
-- One row per class, month end, portfolio and position, from the month's latest holdings. Those of an earlier
-- month are not carried forward. `withheld` says why the portfolio cannot be used.
with refused as (
    select share_class, last_day(day) as month_end, min(reason) as refusal
    from refused_rows
    where feed = 'holdings'
    group by all
),

latest as (
    select positions.*, months.as_of, months.currency
    from positions
    inner join portfolio_months as months
        on positions.share_class = months.share_class and last_day(positions.date) = months.as_of
    qualify date = max(date) over (partition by positions.share_class, months.as_of, portfolio)
)

select
    latest.*,
    coalesce(dated.refusal, undated.refusal) is not null as has_refusal,
    coalesce(dated.refusal, undated.refusal, latest.fault) as withheld
from latest
left join refused as dated on latest.share_class = dated.share_class and latest.as_of = dated.month_end
left join refused as undated on latest.share_class = undated.share_class and undated.month_end is null
