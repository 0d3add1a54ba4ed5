-- kind: view
-- needs: history.holdings where ongoing_costs_pct is not null
-- adds_to: series_uses
-- grain: share_class
-- One row per class whose holdings give a target fund's costs, or once did. No other class's costs read its holdings.
select distinct share_class, 'holdings for target funds' as input, share_class as series, true as is_own
from history.holdings
where ongoing_costs_pct is not null
