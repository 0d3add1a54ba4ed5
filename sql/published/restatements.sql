-- kind: view
-- grain: share_class, as_of, standard, subject, currency, metric, period, revision
-- large: yes
-- One row per figure that had a value, each time that it changed, was withdrawn or came back (OeKB 1.3.3), with its
-- cause and the two tests of a correction. A mid-month figure that a newer price retires is no restatement.
-- The variable `restated_after` leaves out what happened up to that revision.
with recomputed as (
    select share_class, min(from_month) as from_month
    from history.cleared
    where written_in > coalesce(getvariable('restated_after'), 0)
    group by share_class
),

replaced as (
    select former.*
    from figure_versions as former
    left join recomputed using (share_class)
    where
        former.value is not null and former.role != 'retired' and former.replaced_in is not null
        and is_known(former.replaced_in)
        -- One that ended earlier matters only where it can have come back since.
        and (former.replaced_in > coalesce(getvariable('restated_after'), 0) or former.as_of >= recomputed.from_month)
),

successors as (
    select *
    from figure_versions
    semi join replaced using (share_class, as_of, standard, subject, currency, metric, period)
    where written_in > coalesce(getvariable('restated_after'), 0) and is_known(written_in)
),

changed as (
    select
        former.* exclude (value, reason, written_in, replaced_in),
        former.value as old_value,
        latest.value as new_value,
        latest.reason,
        former.replaced_in as revision
    from replaced as former
    left join successors as latest
        on
            former.share_class = latest.share_class and former.as_of = latest.as_of
            and former.standard = latest.standard and former.subject = latest.subject
            and former.currency = latest.currency and former.metric = latest.metric and former.period = latest.period
            and former.replaced_in = latest.written_in
    where
        former.replaced_in > coalesce(getvariable('restated_after'), 0) and not same_number(former.value, latest.value)
),

came_back as (
    select
        latest.* exclude (value, written_in, replaced_in),
        latest.value as new_value,
        latest.written_in as revision
    from successors as latest
    inner join replaced as former using (share_class, as_of, standard, subject, currency, metric, period)
    where latest.value is not null and former.replaced_in <= latest.written_in
    group by all
    having max(former.replaced_in) < latest.written_in
),

restated as (
    select * from changed
    union all by name
    select * from came_back
),

causes as (
    select distinct days.*, cleared.cause
    from (select distinct revision, share_class, as_of from restated) as days
    inner join history.cleared on days.revision = cleared.written_in and days.share_class = cleared.share_class
    where cleared.from_month <= days.as_of
),

explained as (
    select
        causes.revision, causes.share_class, causes.as_of,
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
    share_class, as_of, standard, subject, restated.currency, metric, period, old_value, new_value,
    coalesce(explained.cause, 'recomputation') as cause,
    changes_when_rounded(
        old_value, new_value, coalesce(case when metrics.unit = 'pct' then terms.decimals end, metrics.places)
    ) as changed_as_published,
    explained.nav_error_pct, nav_error_limit_pct,
    is_above_limit(explained.nav_error_pct, nav_error_limit_pct) as exceeds_limit,
    metrics.unit,
    sentence(restated.reason) as reason,
    revisions.recorded_at as restated_at,
    revision,
    reason_code(restated.reason) as reason_code
from restated
inner join metrics using (metric)
inner join history.revisions using (revision)
left join explained using (revision, share_class, as_of)
left join nav_error_limits using (share_class)
cross join terms
