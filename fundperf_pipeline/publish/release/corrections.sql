-- name: record_mergers
-- One row per merger that gives its class another history, or none, with what a footnote says of it.
select
    mergers.share_class, mergers.date, links, restarts, note,
    'merger' as type,
    coalesce(absorbed.name, mergers.absorbed_class) as absorbed
from mergers
left join class_terms as absorbed
    on mergers.absorbed_class = absorbed.share_class and mergers.date between valid_from and valid_until
where links or restarts
order by all;

-- name: restated
-- One row per figure of the former releases that has changed since the last of them: the value that readers were
-- given, today's, and the two tests of a correction.
with given as (
    select *
    from given_figures
    where value is not null
    qualify row_number() over (
        partition by share_class, as_of, standard, subject, currency, metric, period order by release desc
    ) = 1
),

causes as (
    select
        share_class, as_of, standard, subject, currency, metric, period,
        array_to_string(list_sort(list_distinct(list(cause))), '; ') as cause,
        max(nav_error_limit_pct) as nav_error_limit_pct
    from restatements
    where as_of <= $as_of
    group by all
),

-- The price behind the release against today's. What came and went in between reached no reader.
wrong_prices as (
    select
        share_class, date,
        price_error_pct(
            former.nav, former.currency, former.market_price, latest.nav, latest.currency, latest.market_price
        ) as error_pct
    from history.nav as former
    inner join nav as latest using (share_class, date)
    where
        former.written_in <= getvariable('restated_after') and former.replaced_in > getvariable('restated_after')
        and error_pct > 0
),

errors as (
    select days.share_class, days.as_of, max(wrong_prices.error_pct) as nav_error_pct
    from (select distinct share_class, as_of from causes) as days
    inner join track_records using (share_class)
    inner join wrong_prices on track_records.source_class = wrong_prices.share_class and days.as_of >= wrong_prices.date
    group by all
)

select
    share_class, as_of, standard, subject, currency, metric, period,
    given.value as old_value,
    figures.value as new_value,
    causes.cause,
    changes_when_rounded(given.value, figures.value, given.places) as changed_as_published,
    errors.nav_error_pct, causes.nav_error_limit_pct,
    is_above_limit(errors.nav_error_pct, causes.nav_error_limit_pct) as exceeds_limit,
    given.unit, given.places, given.start_date, given.converted_from,
    figures.reason
from given
inner join causes using (share_class, as_of, standard, subject, currency, metric, period)
left join errors using (share_class, as_of)
left join (
    select * from figures
    semi join causes as touched using (share_class, as_of)
) as figures using (share_class, as_of, standard, subject, currency, metric, period)
where not same_number(given.value, figures.value)
order by all;

-- name: restated_months
-- One row per month end of those named and class with a figure that has changed at its published precision.
select as_of, share_class, max(revision) as revision
from restatements
where changed_as_published and list_contains($months, as_of)
group by all;
