-- kind: figures
-- step: performance
-- needs: property_accounts
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per real-estate ratio of a financial year, in percent (OAK 5.1). The definitions are the customary ones.
select
    share_class,
    as_of,
    'oak' as standard,
    'fund' as subject,
    currency,
    metric,
    '1Y' as period,
    start_date,
    as_of as end_date,
    case
        when metric = 'distribution_yield' and divisor is null
            then coalesce(price_reason, 'The year has no closing NAV in the currency of its accounts.')
        when dividend is null or divisor is null then format('The year''s property_accounts must give {}.', needs)
        when divisor < 1e-8 then 'The year has no positive amount to divide by.'
    end as reason,
    case when reason is null then 100 * dividend / divisor end as value
from property_ratios
union all
select
    years.share_class,
    as_of,
    'oak',
    'fund',
    years.currency,
    'investment_return',
    '1Y',
    periods.start_date,
    periods.end_date,
    periods.withheld,
    100 * (periods.growth - 1)
from property_years as years
inner join periods using (series, as_of)
where periods.span = '1Y' and periods.role = 'month_end' and month_number(as_of) - month_number(years.start_date) = 12
