-- One row per query of long figures that the batch needs: a class has its feed, or has figures from it to withdraw.
with needed as (
    select share_class, 'cost_figures' as source from costs
    union all
    select share_class, 'irr_figures' from share_classes
    where closed
    union all
    select share_class, 'property_figures' from property_accounts
    union all
    select share_class, unnest(['duration_figures', 'ex_ante_figures']) from holdings
    union all
    select share_class, unnest(['duration_figures', 'ex_ante_figures']) from supplied_figures
    union all
    select share_class, 'indicative_figures' from fund_events
    where type = 'indicative_history'
    union all
    select share_class, source from history.single_figures
    where replaced_in is null
)

select distinct source
from needed
semi join scope using (share_class)
