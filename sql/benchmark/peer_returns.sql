-- One row per class of the batch's categories, currency, month end and span with an SFAMA return.
with wanted as (
    select classes.category, min(scope.from_month) as from_month, last_day(max(scope.to_month)) as until_day
    from scope
    inner join classes using (share_class)
    where classes.category is not null
    group by classes.category
)

select
    classes.category,
    classes.fund,
    share_class,
    stored.currency,
    converted_from,
    as_of,
    span,
    start_date,
    end_date,
    cumulative
from history.returns as stored
inner join classes using (share_class)
inner join wanted using (category)
where
    is_current(stored.written_in, stored.replaced_in)
    and stored.as_of between wanted.from_month and wanted.until_day
    and stored.role = 'month_end'
    and stored.cumulative is not null
    and contains(stored.standards, 'sfama')
    and stored.span in ('YTD', '1Y', '3Y', '5Y', '10Y')
