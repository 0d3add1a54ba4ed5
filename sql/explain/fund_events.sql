-- One row if there is any fund event. Without one, no class's track record need be traced.
select 1 as found from fund_events
limit 1
