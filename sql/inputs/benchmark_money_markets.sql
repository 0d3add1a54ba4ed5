-- kind: view
-- needs: benchmarks
-- grain: share_class, currency
-- One row per class and money market that its benchmark may earn, or hedge with.
with named as (
    select
        share_class,
        unnest([
            cash_currency(benchmarks.index),
            if(hedged, indices.currency, null),
            if(hedged, main_currency(share_classes.currency), null),
            if(hedged, main_currency(fund_events.old_currency), null)
        ]) as currency
    from benchmarks
    inner join share_classes using (share_class)
    left join fund_events using (share_class)
    left join (
        select share_class as delivered, currency from prepared.track_ranges
        where basis = 'index'
    ) as indices on benchmarks.index = indices.delivered
    where hedged or cash_currency(benchmarks.index) is not null
)

select distinct share_class, currency
from named
where currency is not null
