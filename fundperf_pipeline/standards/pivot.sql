-- name: pivot
-- One row per class, day, currency and subject, and metric where the columns name none. A figure of calendar years
-- is repeated for the month ends that follow it.
with shown as not materialized (
    select * from {{ figures }}
    where
        standard = {{ standard }} and metric in {{ metrics }} and subject not in ('index', 'indicative')
        and (converted_from is null or not {{ own_currency }})
        and (period != 'YTD' or month(as_of) < 12 or {{ ytd_in_december }})
),

cells as (
    select *, period as heading, 0 as years_back, true as is_of_the_day from shown
    union all
    select
        shown.* replace (last_day(as_of + to_months(months_on)) as as_of),
        case when period like '%CY' then period else 'CY' end,
        months_on // 12,
        false
    from shown
    cross join range({{ months }}) as steps (months_on)
    where
        {{ months }} > 0 and month(shown.as_of) = 12
        and (regexp_full_match(period, '\d{4}') or (period like '%CY' and months_on < 12))
)

select
    share_class, as_of, currency,
    max(converted_from) as converted_from,
    {{ line }},
    {{ cells }},
    max(revision) as revision
from cells
group by share_class, as_of, currency, {{ line }}
having
    (bool_or(is_of_the_day) or {{ by_metric }})
    and not (bool_or(list_contains({{ stand_ins }}, cells.metric)) and {{ first_column }} is not null);
