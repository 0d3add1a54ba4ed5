-- name: holdings
-- One row per position of each group whose standard asks for them, on the day of its latest portfolio (OAK 7).
select holdings_export.*
from holdings_export
semi join released on holdings_export.share_class = released.share_class and released.standard in $standards
where date <= $as_of
qualify date = max(date) over (partition by share_class)
order by all;

-- name: facts
-- One row per class, month end and weight of the ten largest positions and the segments. Its period is the portfolio's
-- day, then any name. The segments after the seventh, and what has none, have no name. A suspect portfolio
-- has no weights, as it holds back only the standards whose figures read it.
with held as (
    select
        closings.share_class, closings.day, closings.currency, listed.date, listed.segment,
        coalesce(listed.name, listed.position) as name,
        cast(listed.weight_pct as decimal(38, 10)) as weight_pct
    from closings
    inner join holdings_export as listed
        on
            closings.share_class = listed.share_class
            and listed.date > closings.day - interval 1 year and closings.day >= listed.date
    qualify listed.date = max(listed.date) over (partition by closings.share_class, closings.day)
),

trusted as (
    select * from held
    anti join doubts
        on
            doubts.feed = 'holdings' and held.share_class = doubts.series
            and held.date between doubts.first_day and doubts.last_day
),

segments as (
    select
        share_class, day, currency, date, segment,
        sum(weight_pct) as total,
        row_number() over (partition by share_class, day order by segment is null, total desc, segment asc) as place
    from trusted
    group by share_class, day, currency, date, segment
    qualify count(segment) over (partition by share_class, day) > 1
)

select share_class, day, currency, date, concat(date, ' ', name), 'holding', round(sum(weight_pct), 1), 1
from trusted
group by share_class, day, currency, date, name
qualify row_number() over (partition by share_class, day order by sum(weight_pct) desc, name asc) <= 10
union all
select
    share_class, day, currency, date, concat(date, ' ', case when place <= 7 then segment end), 'allocation',
    round(sum(total), 1), 1
from segments
group by all;

-- name: bond_holders
-- One row per class whose latest portfolio has a bond.
select share_class from holdings
where date <= $as_of
group by share_class, date
qualify date = max(date) over (partition by share_class) and count(maturity) > 0;
