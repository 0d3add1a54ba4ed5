-- One row per figure that had a value, each time that it changed, was withdrawn or came back (OeKB 1.3.3), with its
-- cause and the two tests of a correction. A mid-month figure that a newer price retires is no restatement.
with changed as (
    select
        former.* exclude (value, reason, written_in, replaced_in),
        former.value as old_value,
        latest.value as new_value,
        latest.reason,
        former.replaced_in as revision
    from figure_versions as former
    left join (
        select * from figure_versions
        where written_in > coalesce(getvariable('restated_after'), 0)
    ) as latest
        on
            former.share_class = latest.share_class and former.as_of = latest.as_of
            and former.standard = latest.standard and former.subject = latest.subject
            and former.currency = latest.currency and former.metric = latest.metric and former.period = latest.period
            and former.replaced_in = latest.written_in
    where
        former.replaced_in > coalesce(getvariable('restated_after'), 0)
        and is_known(former.replaced_in)
        and not same_number(former.value, latest.value)
),

restated as (
    select changed.*
    from changed
    anti join history.track_ranges as ranges
        on
            changed.role = 'latest' and changed.new_value is null and changed.reason is null
            and changed.share_class = ranges.share_class and ranges.basis = 'nav' and changed.as_of < ranges.last_date
            and ranges.written_in < changed.revision and coalesce(ranges.replaced_in > changed.revision, true)
    qualify count(old_value) over (
        partition by share_class, as_of, standard, subject, currency, metric, period
        order by revision
    ) > 0
),

causes as (
    select distinct days.*, cleared.cause
    from (select distinct revision, share_class, as_of from restated) as days
    inner join history.cleared on days.revision = cleared.written_in and days.share_class = cleared.share_class
    where cleared.from_month <= days.as_of
),

explained as (
    select
        causes.revision,
        causes.share_class,
        causes.as_of,
        array_to_string(list_distinct(list(revisions.note order by causes.cause)), '; ') as cause,
        max(corrections.error_pct) as nav_error_pct
    from causes
    inner join history.revisions on causes.cause = revisions.revision
    left join track_records on causes.share_class = track_records.share_class
    left join nav_corrections as corrections
        on
            track_records.source_class = corrections.share_class and causes.cause = corrections.revision
            and causes.as_of >= corrections.date
    group by all
),

terms as (
    select max(cast(settings ->> '$.publish.decimals' as integer)) as decimals
    from current_settings
)

select
    share_class,
    as_of,
    standard,
    subject,
    restated.currency,
    metric,
    period,
    old_value,
    new_value,
    coalesce(explained.cause, 'recomputation') as cause,
    changes_when_rounded(
        old_value, new_value, coalesce(case when metrics.unit = 'pct' then terms.decimals end, metrics.places)
    ) as changed_as_published,
    explained.nav_error_pct,
    nav_error_limit_pct,
    is_above_limit(explained.nav_error_pct, nav_error_limit_pct) as exceeds_limit,
    metrics.unit,
    restated.reason,
    revisions.recorded_at as restated_at,
    revision
from restated
inner join metrics using (metric)
inner join history.revisions using (revision)
left join explained using (revision, share_class, as_of)
left join nav_error_limits using (share_class)
cross join terms
