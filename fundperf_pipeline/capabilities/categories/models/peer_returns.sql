-- kind: intermediate
-- grain: share_class, standards, currency, as_of, span
-- One row per class of the batch's categories, standard that compares them, currency, month end and span.
-- A return that is withheld has its `reason`.
-- A history that was carried on counts, up to the merger, for the fund that made it, and so only once.
with wanted as (
    select category, min(scope.from_month) as from_month, last_day(max(scope.to_month)) as until_day
    from scope
    inner join class_terms using (share_class)
    where category is not null
    group by category
),

compared as (
    select distinct definition, span from prescribed
    where subject = 'category'
),

carried_on as (
    select records.share_class, records.from_day, records.until_day, classes.fund
    from track_records as records
    inner join classes on records.source_class = classes.share_class
    where records.source_class != records.share_class
)

select
    compared.definition as standards,
    classes.category,
    coalesce(carried_on.fund, classes.fund) as fund,
    stored.share_class, stored.currency, converted_from, as_of, span, start_date, end_date, cumulative,
    stored.reason
from history.returns as stored
inner join class_terms as classes using (share_class)
inner join wanted using (category)
inner join compared using (span)
left join carried_on
    on
        stored.share_class = carried_on.share_class
        and stored.end_date > carried_on.from_day and stored.end_date <= carried_on.until_day
where
    is_current(stored.written_in, stored.replaced_in)
    and stored.as_of between wanted.from_month and wanted.until_day
    and stored.as_of between classes.valid_from and classes.valid_until
    and stored.role = 'month_end'
    and serves(stored.standards, compared.definition)
