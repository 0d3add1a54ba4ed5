-- kind: view
-- needs: fund_events where type = 'merger'
-- grain: share_class
-- One row per class whose history a merger replaces or cuts (SFAMA margin nos. 59-61), and that has a standard which
-- takes only its own prices. Unless it `needs_both` track records, its own is the only one. Else that is a second
-- series, of the basis `own`.
with merged as (
    select share_class from fund_events
    where type = 'merger' and (track_record = 'absorbed' or policy_unchanged is not true)
),

handed_on as (
    select absorbed_class from fund_events
    where type = 'merger' and track_record = 'absorbed'
)

select
    share_class,
    bool_or(price != 'own') or share_class in (select handed_on.absorbed_class from handed_on) as needs_both
from (select share_class, unnest(standards) as standard from classes)
semi join merged using (share_class)
inner join standards using (standard)
group by share_class
having bool_or(price = 'own')
