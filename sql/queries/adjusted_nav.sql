-- One row per price of a class: the adjusted NAV.
select adjusted_nav.* exclude (delivery_id, line), 'inbox/' || deliveries.file as file, adjusted_nav.line
from adjusted_nav
inner join history.deliveries using (delivery_id)
where share_class = $share_class
order by basis, date
