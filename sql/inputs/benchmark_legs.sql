-- kind: view
-- needs: benchmarks
-- grain: share_class, valid_from, index
-- One row per class, benchmark and index in it. A benchmark holds from `valid_from` through `valid_until`.
with benchmark_terms as (
    select
        share_class, valid_from,
        count(*) as legs,
        sum(coalesce(weight, 1)) as total_weight,
        max([delivery_id, -line]) as last_row,
        lead(valid_from - 1, 1, forever()) over (partition by share_class order by valid_from) as valid_until
    from benchmarks
    group by share_class, valid_from
)

select
    benchmarks.* replace (coalesce(weight, 1) as weight),
    valid_until,
    legs > 1 as is_blend,
    total_weight,
    abs(total_weight - 1) <= 1e-6 as adds_up,
    case
        when not adds_up then because('benchmark_weights', {
            'day': valid_from, 'total': cited_number(total_weight), 'delivery_id': last_row[1], 'line': -last_row[2]
        })
    end as fault
from benchmarks
inner join benchmark_terms using (share_class, valid_from)
