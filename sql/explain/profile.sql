-- One row: what decides which figures a class or index has on a day. Its columns are null where there is no such thing.
with ranges as (
    select
        bool_or(basis = 'index') as is_index,
        arg_max(currency, basis) as price_currency,
        arg_max(first_date, basis = $basis) as first_date,
        arg_max(last_date, basis = $basis) as last_date,
        arg_max(inception, basis = $basis) as inception,
        bool_or(basis = $basis) as has_basis
    from prepared.track_ranges
    where share_class = $share_class and basis in ('nav', 'market', 'index')
),

valued as (
    select
        bool_or(day = $as_of and role in ('month_end', 'latest', 'requested')) as is_valued,
        max(day) filter (where role = 'month_end' and price_date is not null) as last_closing,
        min(day) filter (where role = 'month_end' and price_date is not null) as first_closing
    from prepared.valuations
    where share_class = $share_class and basis = $basis
)

select
    ranges.*,
    valued.*,
    classes.*,
    (
        select min(benchmarks.valid_from) from benchmarks
        where benchmarks.share_class = $share_class
    ) as first_benchmark,
    (
        select max(records.from_day) from track_records as records
        where records.share_class = $share_class and records.is_origin and records.from_day > beginning()
    ) as restarted_on
from ranges
cross join valued
left join classes on classes.share_class = $share_class
