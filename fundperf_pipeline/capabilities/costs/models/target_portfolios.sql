-- kind: view
-- needs: holdings where ongoing_costs_pct is not null
-- grain: share_class, date
-- One row per portfolio of a fund of funds, from the first that gives a target fund's costs: those costs, by their
-- weights. A position that had them and now lacks them does not count as free, nor does a row that was refused.
with held as (
    select
        *,
        min(date) filter (where ongoing_costs_pct is not null) over (partition by share_class) as first_date,
        min(date) filter (where ongoing_costs_pct is not null) over (partition by share_class, position) < date
        and ongoing_costs_pct is null and share != 0 as is_lacking
    from positions
    semi join holdings on positions.share_class = holdings.share_class and holdings.ongoing_costs_pct is not null
    where portfolio = 'fund'
),

weighed as (
    select
        share_class, date, first_date,
        coalesce(sum(share * ongoing_costs_pct order by position), 0) as ongoing_pct,
        coalesce(min(fault), min(case
            when is_lacking then because(
                'no_target_costs', { 'position': position, 'day': date, 'delivery_id': delivery_id, 'line': line }
            )
        end)) as reason
    from held
    where date >= first_date
    group by share_class, date, first_date
),

refused as (
    select share_class, coalesce(day, date) as date, refused_rows.reason
    from refused_rows
    inner join weighed using (share_class)
    where feed = 'holdings' and coalesce(day >= first_date, true)
)

select share_class, date, max(ongoing_pct) as ongoing_pct, min(reason) as reason
from (
    select * from weighed
    union all by name
    select * from refused
)
group by share_class, date
