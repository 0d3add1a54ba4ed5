-- kind: view
-- needs: trades
-- adds_to: suspects
-- grain: share_class, date
-- One row per year whose turnover is beyond belief.
select
    'trades' as feed,
    share_class, date, delivery_id, line,
    spelled(round(least(purchases, sales) / mean_net_assets)) as value,
    because('heavy_trading', { 'times': value }) as message
from trades
where least(purchases, sales) > 20 * mean_net_assets
