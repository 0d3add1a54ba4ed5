-- kind: intermediate
-- grain: class_number, month
-- One row per class and month, in order: the growth that the scenarios' windows are made of.
select class_number, position as month, growth, is_proxy
from priips_steps
where grid = 'month'
order by class_number, month
