-- One row per series, month end and span: the sums and annual rates that its risk figures are formed from.
select
    windows.*,
    between_sums(ends.logs, starts.logs) as sum_l,
    between_sums(ends.squared_logs, starts.squared_logs) as sum_ll,
    between_sums(ends.returns, starts.returns) as sum_r,
    between_sums(ends.squared_returns, starts.squared_returns) as sum_rr,
    ends.gains - starts.gains as gains,
    annualised_by_days(growth, end_date - start_date) as oekb_return_pa,
    annualised_by_root(growth, months) as oak_return_pa
from risk_windows as windows
inner join return_sums as starts on windows.start_slot = starts.slot
inner join return_sums as ends on windows.end_slot = ends.slot
