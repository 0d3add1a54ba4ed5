-- kind: view
-- grain: share_class
-- needs: property_accounts
-- adds_to: finding_details
-- One row per class that has accounts, and is no real-estate group.
select
    'property_accounts' as feed,
    share_class,
    min(delivery_id) as delivery_id,
    arg_min(line, (accounts.delivery_id, line)) as line,
    because('unused_rows', { 'setting': 'kind = real_estate' }) as message
from property_accounts as accounts
semi join classes on accounts.share_class = classes.share_class and classes.kind != 'real_estate'
group by share_class
