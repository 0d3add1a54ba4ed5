-- One row per class and standard of it: whether it belongs in this month's release at all, and its closing price.
create or replace temporary table entries as
with wanted as (
    select *, unnest(standards) as standard, list_contains($stale, share_class) as is_stale from classes
),

closings as (
    select
        share_class,
        basis,
        max(day) filter (where price_date is not null) as last_closed,
        max(price_date) filter (where day = $as_of) as price_date,
        max(reason) filter (where day = $as_of) as reason
    from prepared.valuations
    where role = 'month_end' and day <= $as_of and basis in ('nav', 'market')
    group by all
),

absorbed as (
    select absorbed_class as share_class, min(date) as absorbed_on
    from mergers
    group by all
)

select
    wanted.*,
    ranges.first_date,
    ranges.last_date,
    ranges.inception,
    closings.price_date,
    sentence(closings.reason) as closing_reason,
    case
        when termination_date < $as_of then format('terminated on {}', termination_date)
        when absorbed_on <= $as_of then format('absorbed on {}', absorbed_on)
        when launch_date > $as_of then 'not yet launched'
        when is_stale then null
        when coalesce(launch_date, first_date) > $as_of then 'not yet launched'
        when ranges.inception = closings.price_date then 'has only its first price'
        when closings.price_date is not null then null
        when pricing = 'quarterly' and month_number($as_of) - month_number(coalesce(last_closed, first_date)) < 3
            then 'priced quarterly, and not in this month'
        when standard = 'oak' and kind = 'real_estate' and month_number($as_of) - month_number(last_closed) < 12
            then 'direct real estate, which is published once a year (OAK 9.5)'
    end as left_out
from wanted
left join prepared.track_ranges as ranges
    on
        wanted.share_class = ranges.share_class
        and ranges.basis = case when standard = 'sfama' then wanted.basis else 'nav' end
left join closings on ranges.share_class = closings.share_class and ranges.basis = closings.basis
left join absorbed on wanted.share_class = absorbed.share_class
