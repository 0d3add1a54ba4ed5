-- kind: intermediate
-- grain: path, month
-- One row per month, or holding period of days that ends in it, in order: the growth that the scenarios' windows are
-- made of.
select path, position as month, growth, is_proxy
from priips_steps
where grid not in ('week', 'day')
order by path, month
