-- kind: figures
-- step: performance
-- needs: property_accounts
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per real-estate ratio of a financial year, in percent (OAK 5.1). The definitions are the customary ones.
with ratios as (
    select
        series, share_class, as_of, currency, metric, start_date,
        as_of as end_date,
        case
            when metric = 'distribution_yield' and divisor is null
                then coalesce(price_reason, because('no_closing_nav'))
            when dividend is null or divisor is null
                then because('accounts_incomplete', { 'columns': needs, 'delivery_id': delivery_id, 'line': line })
            when divisor < 1e-8 then because('zero_divisor')
        end as reason,
        case when reason is null then 100 * dividend / divisor end as value
    from property_ratios
    union all
    select
        series, years.share_class, as_of, years.currency,
        'investment_return',
        periods.start_date, periods.end_date, periods.withheld,
        100 * (periods.growth - 1)
    from property_years as years
    inner join periods using (series, as_of)
    where
        periods.span = '1Y' and periods.role = 'month_end' and month_number(as_of) - month_number(years.start_date) = 12
)

select ratios.* exclude (series), standard, subject, period
from ratios
inner join served_figures using (series, metric)
