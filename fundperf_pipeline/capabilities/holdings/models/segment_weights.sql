-- kind: intermediate
-- grain: share_class, as_of, portfolio, position
-- One row per group, month end and weight that enters its active weights: a position of the fund, or of the benchmark.
-- The benchmark's come from that month's holdings, else from `benchmarks`.
with held as (
    select
        share_class, as_of, portfolio, date, position, index,
        share as weight,
        coalesce(
            withheld,
            case
                when index is null then because(
                    'no_segment', { 'position': position, 'day': date, 'delivery_id': delivery_id, 'line': line }
                )
            end
        ) as reason,
        'holdings' as feed,
        delivery_id, line
    from month_positions
    qualify count(index) over (partition by share_class, as_of, portfolio) > 0
),

without_benchmark as (
    select share_class, as_of, max(date) as date
    from held
    group by share_class, as_of
    having bool_and(portfolio = 'fund')
)

select * from held
union all
select
    days.share_class, days.as_of,
    'benchmark',
    legs.valid_from, legs.index, legs.index,
    ratio(legs.weight, legs.total_weight),
    legs.fault,
    'benchmarks',
    legs.delivery_id, legs.line
from without_benchmark as days
inner join benchmark_legs as legs
    on days.share_class = legs.share_class and days.date between legs.valid_from and legs.valid_until
