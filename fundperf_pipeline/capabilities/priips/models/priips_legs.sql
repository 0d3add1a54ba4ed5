-- kind: intermediate
-- needs: benchmark_legs
-- grain: class_number, valid_from, index
-- One row per class, benchmark and index in it. The first benchmark also stands for the time before it was valid.
with refusals as (
    select share_class, min(reason) as refusal
    from refused_rows
    where feed = 'benchmarks'
    group by share_class
)

select
    legs.* exclude (delivery_id, line, fault), ranges.class_number, ranges.currency,
    case when valid_from = min(valid_from) over (partition by share_class) then beginning() else valid_from end
        as stands_from,
    coalesce(refusal, fault) as fault,
    cash_indices.currency as cash
from benchmark_legs as legs
inner join priips_ranges as ranges using (share_class)
left join refusals using (share_class)
left join cash_indices using (index)
