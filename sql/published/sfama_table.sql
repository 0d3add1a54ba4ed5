-- kind: view
-- grain: share_class, as_of, currency, subject
-- One row per class, month end, currency and subject, in percent and in the layout of the SFAMA annex, part B: the
-- current year, the last five calendar years, their averages, and then the periods that end with the month.
with sfama_returns as not materialized (
    select * from figures
    where standard = 'sfama' and subject != 'indicative' and metric in ('return', 'return_pa')
),

by_month as (
    select
        share_class,
        as_of,
        currency,
        subject,
        max(converted_from) as converted_from,
        year(as_of + 1) - 1 as last_year,
        max(value) filter (where period = 'YTD' and month(as_of) < 12) as current_year,
        max(value) filter (where period = 'SI' and metric = 'return') as since_inception,
        max(value) filter (where period = 'SI' and metric = 'return_pa') as since_inception_pa,
        max(value) filter (where period = '1Y') as rolling_1,
        max(value) filter (where period = '3Y' and metric = 'return_pa') as rolling_3_pa,
        max(value) filter (where period = '5Y' and metric = 'return_pa') as rolling_5_pa,
        max(value) filter (where period = '10Y' and metric = 'return_pa') as rolling_10_pa,
        max(revision) as revision
    from sfama_returns
    group by share_class, as_of, currency, subject
),

by_year as (
    select
        share_class,
        currency,
        subject,
        year(as_of) + years_back as last_year,
        max(value) filter (where is_year and years_back = 0) as last_year_return,
        max(value) filter (where is_year and years_back = 1) as last_year_less_1,
        max(value) filter (where is_year and years_back = 2) as last_year_less_2,
        max(value) filter (where is_year and years_back = 3) as last_year_less_3,
        max(value) filter (where is_year and years_back = 4) as last_year_less_4,
        max(value) filter (where period = '3CY' and metric = 'return') as calendar_3,
        max(value) filter (where period = '3CY' and metric = 'return_pa') as calendar_3_pa,
        max(value) filter (where period = '5CY' and metric = 'return') as calendar_5,
        max(value) filter (where period = '5CY' and metric = 'return_pa') as calendar_5_pa,
        max(revision) as revision
    from (
        select *, regexp_full_match(period, '\d{4}') as is_year from sfama_returns
        where month(as_of) = 12
    )
    cross join range(5) as steps (years_back)
    where is_year or (period like '%CY' and years_back = 0)
    group by all
)

select
    share_class,
    as_of,
    currency,
    converted_from,
    subject,
    current_year,
    last_year,
    by_year.* exclude (share_class, currency, subject, last_year, revision),
    since_inception,
    since_inception_pa,
    rolling_1,
    rolling_3_pa,
    rolling_5_pa,
    rolling_10_pa,
    greatest(by_month.revision, by_year.revision) as revision
from by_month
left join by_year using (share_class, currency, subject, last_year)
