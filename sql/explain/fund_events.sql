-- One row if there is any fund event. Without one, no class's track record need be traced.
select count(*) as events from fund_events
having count(*) > 0
