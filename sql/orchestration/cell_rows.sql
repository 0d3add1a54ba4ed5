-- One row per fund and month of the grid: the current rows that these tables and queries have stored for it.
with stored as (
    select 'returns' as source, share_class, as_of, replaced_in from history.returns
    union all
    select 'oekb_risk', share_class, as_of, replaced_in from history.oekb_risk
    union all
    select 'oak_risk', share_class, as_of, replaced_in from history.oak_risk
    union all
    select 'benchmark_returns', share_class, as_of, replaced_in from history.benchmark_returns
    union all
    select 'benchmark_risk', share_class, as_of, replaced_in from history.benchmark_risk
    union all
    select 'category_returns', share_class, as_of, replaced_in from history.category_returns
    union all
    select source, share_class, as_of, replaced_in from history.single_figures
),

days as (
    select class_partitions.fund, greatest(stored.as_of, $first_month) as as_of, count(*) as stored_rows
    from stored
    inner join class_partitions using (share_class)
    where
        list_contains($sources, stored.source) and stored.replaced_in is null and stored.as_of >= $from_month
        and class_partitions.fund in (select unnest(from_json($funds, '["varchar"]')))
    group by all
)

select fund, month_of(as_of) as month, sum(stored_rows) as stored_rows
from days
group by all
