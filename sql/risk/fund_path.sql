-- kind: intermediate
-- grain: slot
-- One row per slot, in order: the closing price that drawdowns are measured on.
select slot, value, price_date - beginning() as day
from monthly_returns
order by slot
