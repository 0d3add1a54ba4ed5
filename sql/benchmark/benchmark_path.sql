-- kind: intermediate
-- grain: slot
-- One row per slot, in order: the benchmark's value that drawdowns are measured on.
select slot, benchmark_months.value, monthly_returns.price_date - beginning() as day
from monthly_returns
left join benchmark_months using (slot)
order by slot
