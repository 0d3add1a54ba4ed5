-- One row per window that has all its amounts and day with one, in order: what the solver gets.
select irr_window, years, sum(amount order by kind) as amount
from irr_flows
where irr_window not in (select lacking.irr_window from irr_flows as lacking where lacking.reason is not null)
group by irr_window, years
order by irr_window, years
