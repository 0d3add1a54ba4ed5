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

served as (
    select series, standard, in_logs, metric, period
    from served_figures
    inner join standards using (standard)
    where family = 'ex_ante'
),

computed as (
    select
        series, in_logs, as_of,
        min(start_date) as start_date,
        max(end_date) as end_date,
        arg_max(reason, month) as reason,
        case when count(active_returns.reason) = 0 then 100 * sqrt(12) * stddev_samp(active_return order by month) end
            as value,
        format('{} {}', count(*), risk_basis(in_logs, 12)) as note
    from active_returns
    group by series, in_logs, as_of
),

taken as (
    select share_class, currency, converted_from, standard, metric, period, computed.* exclude (series, in_logs)
    from computed
    inner join served using (series, in_logs)
    inner join series using (series)
    anti join supplied using (share_class, as_of)
    union all by name
    select share_class, currency, standard, metric, period, as_of, value, note, date as start_date, date as end_date
    from supplied
    inner join series using (share_class, currency)
    inner join served using (series, metric)
)

select *, 'fund' as subject
from taken
