-- kind: view
-- grain: share_class, date
-- needs: holdings
-- adds_to: suspects
-- One row per month's last portfolio that may have lost its end: it has fewer positions than the one before, and covers
-- 2 % less of the net assets than each of the three before. Without net assets, it has lost a third of its positions.
-- Weights show a loss by their sum. Only a class's latest three months are judged, as no later release reads others.
with portfolios as (
    select
        share_class, date,
        count(*) as positions,
        sum(market_value + coalesce(accrued_interest, 0)) as total,
        max([delivery_id, line]) as last_row
    from holdings
    where coalesce(portfolio, 'fund') = 'fund'
    group by share_class, date
    having count(market_value) = count(*)
    qualify date = max(date) over (partition by share_class, month_of(date))
),

compared as (
    select
        portfolios.*,
        total / nullif(nav.net_assets, 0) as covered,
        min(covered) over three_before as least_covered,
        min(positions) over three_before as fewest_positions,
        lag(positions) over by_day as former_positions
    from portfolios
    left join nav using (share_class, date)
    window
        by_day as (partition by share_class order by date),
        three_before as (partition by share_class order by date rows between 3 preceding and 1 preceding)
    qualify
        count(*) over three_before = 3
        and month_number(date) > max(month_number(date)) over (partition by share_class) - 3
)

select
    'holdings' as feed,
    share_class, date,
    last_row[1] as delivery_id,
    last_row[2] as line,
    cast(positions as varchar) as value,
    because('short_portfolio', { 'former_positions': former_positions }) as message
from compared
where positions < former_positions and coalesce(covered < 0.98 * least_covered, positions <= 2 / 3 * fewest_positions)
