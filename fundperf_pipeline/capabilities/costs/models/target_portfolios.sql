-- kind: view
-- needs: holdings where ongoing_costs_pct is not null
-- grain: share_class, date
-- One row per portfolio of a fund of funds, from the first that gives a target fund's costs: those costs, by their
-- weights. A position that lacks them does not count as free if it had them before or is named like a fund, nor does
-- a row that was refused. Any other counts as free, and `unpriced` is the largest of those that is no bond.
with held as (
    select
        *,
        min(date) filter (where ongoing_costs_pct is not null) over (partition by share_class) as first_date,
        ongoing_costs_pct is null and share != 0 as is_unpriced,
        is_unpriced and (
            min(date) filter (where ongoing_costs_pct is not null) over (partition by share_class, position) < date
            or not is_bond and regexp_matches(
                lower(concat_ws(' ', position, name)), '(fonds|\b(fund|fondo|etf|ucits|ogaw|opcvm|sicav|fcp))\b'
            )
        ) as is_lacking
    from positions
    semi join holdings on positions.share_class = holdings.share_class and holdings.ongoing_costs_pct is not null
    where portfolio = 'fund'
),

weighed as (
    select
        share_class, date, first_date,
        coalesce(sum(share * ongoing_costs_pct order by position), 0) as ongoing_pct,
        first({ 'position': position, 'delivery_id': delivery_id, 'line': line } order by abs(share) desc, position asc)
        filter (where is_unpriced and not is_bond) as unpriced,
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

select share_class, date, max(ongoing_pct) as ongoing_pct, max(unpriced) as unpriced, min(reason) as reason
from (
    select * from weighed
    union all by name
    select * from refused
)
group by share_class, date
