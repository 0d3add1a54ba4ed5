-- kind: intermediate
-- grain: irr_window, years
-- One row per window that has all its amounts and day with one, in order: what the solver gets.
select irr_window, years, sum(amount order by kind) as amount
from irr_flows
group by irr_window, years
qualify sum(count(reason)) over (partition by irr_window) = 0
order by irr_window, years
