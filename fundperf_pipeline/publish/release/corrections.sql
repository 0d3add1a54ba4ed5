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

-- name: changed
-- One row per number that readers were last given, or told to be withdrawn, and that is another today. `release` is
-- the last that gave it a value. A suspect value is not passed on: it counts as withdrawn.
with published as (
    select
        * exclude (release),
        coalesce(max(release) filter (where value is not null) over same_figure, release) as release
    from numbers
    where share_class not in (select unnest(cast($stale as varchar[])))
    window same_figure as (partition by share_class, as_of, standard, subject, currency, metric, period)
    qualify row_number() over (same_figure order by numbers.release desc, value desc nulls last) = 1
),

judged as (
    select
        *,
        caution is not null and share_class not in (select unnest(cast($released as varchar[]))) as is_suspect
    from figures
    semi join published using (share_class, as_of)
    where list_contains(cast($months as date[]), as_of)
),

today as (
    select
        share_class, as_of, standard, subject, currency, metric, period, value, start_date, reason, caution,
        caution is not null as is_suspect
    from judged
    union all
    select
        share_class, as_of, standard, subject, currency, metric, period, value, null, null, null,
        (
            select count(*) > 0 from judged
            where
                judged.share_class = facts.share_class and judged.as_of = facts.as_of
                and judged.subject = 'fund' and judged.is_suspect
        )
    from facts
),

compared as (
    select
        published.*, today.reason, today.caution,
        -- As in verification: a rebuilt warehouse's sums differ in their last bits.
        coalesce(abs(published.value - today.value) <= 1e-9 * greatest(abs(published.value), 1), false) as is_same,
        case when not today.is_suspect then today.value end as new_value
    from published
    left join today using (share_class, as_of, standard, subject, currency, metric, period)
    where
        case
            -- A fee is master data of today, so it corrects only the factsheet that this release replaces.
            when metric in ('front_load', 'exit_load', 'management_fee') then as_of = $as_of and new_value is not null
            -- A later list, such as a portfolio, does not make the one that was shown wrong.
            when list_contains($added, metric) then new_value is not null
            -- Nor does a ratio of the half-year's close make that of the financial year wrong.
            when list_contains($yearly, metric)
                then coalesce(today.start_date != last_day(published.start_date + interval 6 month), true)
            else true
        end
)

select
    * exclude (reason, caution),
    coalesce(reason, case when new_value is null then caution end) as reason,
    changes_when_rounded(value, new_value, places) as changed_as_published
from compared
where not is_same and coalesce(value, new_value) is not null;

-- name: in_doubt
-- One row per class whose closing price or return is withdrawn.
select distinct share_class from changed
where new_value is null and subject = 'fund' and converted_from is null and metric in ('return', 'nav', 'market_price');

-- name: restated
-- One row per changed number: the value that readers were given, today's, and the two tests of a correction.
with days as (
    select distinct share_class, as_of, release, cast($revisions as integer[])[release + 1] as since from changed
),

causes as (
    select
        days.share_class, days.as_of, days.release,
        array_to_string(list_sort(list_distinct(list(revisions.note))), '; ') as cause
    from days
    inner join history.cleared
        on
            days.share_class = cleared.share_class and days.since < cleared.written_in
            and days.as_of >= cleared.from_month
    inner join history.revisions on cleared.cause = revisions.revision
    group by all
),

errors as (
    select share_class, as_of, release, max(error) as nav_error_pct
    from days
    inner join wrong_prices using (share_class, release)
    where wrong_prices.date <= days.as_of
    group by all
)

select
    share_class, as_of, standard, subject, currency, metric, period,
    changed.value as old_value,
    new_value,
    coalesce(
        causes.cause, case when days.since is null then 'restored or rebuilt warehouse' else 'recomputation' end
    ) as cause,
    changed_as_published, nav_error_pct, nav_error_limit_pct,
    is_above_limit(nav_error_pct, nav_error_limit_pct) as exceeds_limit,
    unit, places, start_date, converted_from, reason
from changed
inner join days using (share_class, as_of, release)
left join causes using (share_class, as_of, release)
left join errors using (share_class, as_of, release)
left join nav_error_limits using (share_class)
order by all;

-- name: samples
-- One row per class: the months of its families' samples.
select share_class, sample_months from class_samples;
