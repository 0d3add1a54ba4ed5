-- kind: view
-- grain: share_class, date
-- needs: prepared.price_findings where cause = 'early_monthly_closing'
-- adds_to: suspects
-- One row per month that a monthly class closes earlier than ever. Its price cancels out of a return across it.
select distinct on (share_class, date)
    feed, share_class, date, delivery_id, line, message,
    date + 1 as taken_back_on
from prepared.price_findings
where cause = 'early_monthly_closing'
order by share_class, date, message
