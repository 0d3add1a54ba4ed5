-- kind: intermediate
-- grain: index
-- One row per money market that a benchmark of the batch names. A delivered series of that name goes first.
select distinct index, cash_currency(index) as currency
from benchmark_legs
semi join scope using (share_class)
anti join (
    select share_class as index from prepared.track_ranges
    where basis = 'index'
) as delivered using (index)
where cash_currency(index) is not null
