-- One row per figure of the former releases that has changed since the last of them: the value that readers were
-- given, today's, and the two tests of a correction.
with given as (
    select *
    from given_figures
    where value is not null
    qualify row_number() over (
        partition by share_class, as_of, standard, subject, currency, metric, period
        order by release desc
    ) = 1
),

causes as (
    select
        share_class,
        as_of,
        standard,
        subject,
        currency,
        metric,
        period,
        array_to_string(list_sort(list_distinct(list(cause))), '; ') as cause,
        max(nav_error_pct) as nav_error_pct,
        max(nav_error_limit_pct) as nav_error_limit_pct,
        bool_or(exceeds_limit) as exceeds_limit
    from restatements
    where as_of <= $as_of
    group by all
)

select
    share_class,
    as_of,
    standard,
    subject,
    currency,
    metric,
    period,
    given.value as old_value,
    figures.value as new_value,
    causes.cause,
    changes_when_rounded(given.value, figures.value, given.places) as changed_as_published,
    causes.nav_error_pct,
    causes.nav_error_limit_pct,
    causes.exceeds_limit,
    given.unit,
    given.places,
    given.start_date,
    given.converted_from,
    figures.reason
from given
inner join causes using (share_class, as_of, standard, subject, currency, metric, period)
left join (
    select * from figures
    semi join causes as touched using (share_class, as_of)
) as figures using (share_class, as_of, standard, subject, currency, metric, period)
where not same_number(given.value, figures.value)
order by all
