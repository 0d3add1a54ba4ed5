-- kind: view
-- grain: share_class, delivery_id, line, message
-- needs: benchmarks
-- adds_to: finding_details
-- One row per benchmark that cannot be used as it was delivered.
select
    'benchmarks' as feed,
    share_class,
    valid_from as date,
    max(delivery_id) as delivery_id,
    arg_min(line, (-benchmark_legs.delivery_id, line)) as line,
    because(if(abs(total_weight - 100) < 0.01, 'weights.percent', 'weights'), { 'total': total_weight }) as message
from benchmark_legs
where not adds_up
group by share_class, valid_from, total_weight
union all
select
    'benchmarks', share_class, valid_from, delivery_id, line,
    because('unknown_index', {
        'index': benchmarks.index,
        'hint': hint_at_index(benchmarks.index, (select list(distinct levels.index) from index_levels as levels))
    })
from benchmarks
anti join index_levels using (index)
where cash_currency(index) is null
union all
select
    'benchmarks', share_class, min(valid_from), max(delivery_id), arg_max(line, delivery_id),
    because('no_money_market', { 'currency': currency })
from benchmark_money_markets
inner join benchmarks using (share_class)
anti join rates using (currency)
where
    case
        when index in (select levels.index from index_levels as levels)
            then hedged and share_class in (
                select needed.share_class from benchmark_money_markets as needed
                group by needed.share_class
                having count(*) > 1
            )
        else hedged or cash_currency(index) = currency
    end
group by share_class, currency
