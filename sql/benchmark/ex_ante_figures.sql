-- kind: figures
-- step: benchmark
-- needs: holdings
-- needs: supplied_figures
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per expected tracking error for the next twelve months, in percent (OAK 4): √(12 aᵀΣa). A supplied one is
-- taken instead. The ex-post figure never stands in for it.
with supplied as (
    select * from supplied_values
    where metric = 'tracking_error_ex_ante'
),

computed as (
    select
        series.share_class,
        as_of,
        series.currency,
        series.converted_from,
        min(start_date) as start_date,
        max(end_date) as end_date,
        arg_max(reason, month) as reason,
        case when count(active_returns.reason) = 0 then 100 * sqrt(12) * stddev_samp(active_return order by month) end
            as value,
        format('{} {}', count(*), oak_basis(12)) as note
    from active_returns
    inner join series using (series)
    group by series.share_class, as_of, series.currency, series.converted_from
),

taken as (
    select * from computed
    anti join supplied using (share_class, as_of)
    union all by name
    select share_class, as_of, currency, value, note, date as start_date, date as end_date from supplied
)

select *, 'oak' as standard, 'fund' as subject, 'tracking_error_ex_ante' as metric, '1Y' as period
from taken
