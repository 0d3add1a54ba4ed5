-- kind: view
-- grain: share_class
-- needs: target_portfolios
-- adds_to: finding_details
-- One row per fund of funds whose latest portfolio has a position that counts as free, and may be a target fund.
with latest as (
    select * from target_portfolios
    qualify date = max(date) over (partition by share_class)
)

select
    'holdings' as feed,
    share_class, date,
    struct_extract(unpriced, 'delivery_id') as delivery_id,
    struct_extract(unpriced, 'line') as line,
    because('unpriced_position', { 'position': struct_extract(unpriced, 'position') }) as message
from latest
where unpriced is not null and reason is null
