-- name: profile
-- One row: the facts on a class or index, with its terms of a day. Its columns are null where there is no such thing.
with ranges as (
    select bool_or(basis = 'index') as is_index, arg_max(currency, basis) as price_currency, max(last_date) as last_date
    from prepared.track_ranges
    where share_class = $share_class and basis in ('nav', 'market', 'index')
),

relaunches as (
    select
        max(life_from) filter (where life_from <= $day) as relaunched_on,
        min(life_from) filter (where life_from > $day) as next_life
    from lives
    where share_class = $share_class and is_relaunched
),

valued as (
    select max(day) as last_closing
    from prepared.valuations
    where share_class = $share_class and role = 'month_end' and price_date is not null
)

select
    ranges.*, valued.*, class_terms.*,
    (
        select min(benchmarks.valid_from) from benchmarks
        where benchmarks.share_class = $share_class
    ) as first_benchmark,
    (
        select max(records.from_day) from track_records as records
        where records.share_class = $share_class and records.is_origin and records.from_day > beginning()
    ) as restarted_on,
    relaunches.*
from ranges
cross join valued
cross join relaunches
left join class_terms
    on class_terms.share_class = $share_class and $day between valid_from and valid_until;

-- name: candidates
-- One row per figure that a request may mean, the latest first.
select as_of, standard, period, value
from figures
where
    share_class = $share_class and metric = $metric and subject = $subject and currency = $currency
    and as_of between $first_day and $last_day
order by may_be_latest(as_of, end_date) desc, as_of desc;
