-- kind: view
-- grain: share_class
-- One row per class that lists PRIIPs, or once did: the latest month end that it has ever closed. Nothing dated later
-- can change a figure of the standard, so a day that closes no month leaves its step out of the ledger.
select share_class, max(day) as last_closed
from history.valuations
where
    role = 'month_end' and share_class in (
        select listed.share_class from history.share_classes as listed
        where serves(lower(listed.standards), 'priips')
    )
group by share_class
