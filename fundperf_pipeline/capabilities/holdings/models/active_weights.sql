-- kind: intermediate
-- grain: share_class, as_of, index
-- One row per group with both kinds of weights, month end and index: the fund's weight less the benchmark's.
with compared as (
    select *
    from segment_weights
    qualify count(distinct portfolio) over (partition by share_class, as_of) = 2
)

select
    share_class, as_of, index,
    coalesce(sum(weight) filter (where portfolio = 'fund'), 0) as fund_weight,
    coalesce(sum(weight) filter (where portfolio = 'benchmark'), 0) as benchmark_weight,
    fund_weight - benchmark_weight as active_weight,
    min(reason) as reason
from compared
group by share_class, as_of, index
