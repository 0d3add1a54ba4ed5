-- One row per delivery in force that is a reading of the same file as this one, the accepted one first.
select readings.delivery_id, readings.precedence, readings.refused
from live_deliveries as readings
semi join history.deliveries on readings.precedence = deliveries.precedence and deliveries.delivery_id = $delivery_id
order by readings.refused
