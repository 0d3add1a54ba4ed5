-- kind: view
-- grain: finding
-- needs: suspects
-- needs: prepared.price_findings
-- needs: waiting_rows
-- One row per open finding, before those of one cause are gathered. `finding` is the id to acknowledge it by, and
-- `gravity` says which of its kind is the worst. `shared_cause` is the same for one cause's cases in several files.
-- `acknowledged_as` is the id whose acknowledgement counts: its own, or that of the same warning on another file.
-- A query that `adds_to` it gives feed, share_class, date, delivery_id, line, value and a `message` made by because().
-- Where that holds, figures are suspect from its date or `first_day` on, under all standards or its `standards`.
-- `doubt` is the id under which it makes figures suspect, if it does. Many cases may share one, as a file's rows do.
with found as (
    select
        finding as suspect,
        'warning' as severity,
        'holds' as effect,
        cast(null as varchar[]) as standards,
        feed, cause, share_class, date, delivery_id, line, value, message, gravity, at_intake, series, first_day,
        last_day, basis, taken_back_on, newest_delivery
    from suspects
    union all by name
    select * exclude (written_in, replaced_in) from prepared.price_findings
    where not is_suspect_cause(cause)
    union all by name
    select * exclude (alike) from waiting_rows
    where alike is null
    {{ additions }}
),

worded as (
    select
        coded.* exclude (cause, severity, effect, message, at_intake),
        coalesce(coded.cause, entries.cause, entry) as cause,
        coalesce(coded.severity, entries.severity, 'warning') as severity,
        coalesce(coded.effect, entries.effect, 'holds') as effect,
        coalesce(coded.at_intake, false) as at_intake,
        finding_message(coded, entries.wording) as message,
        entries.covers, entry as code
    from (
        select *, terms_of(message) as terms, coalesce(terms ->> 'code', finding_code(severity, cause)) as entry
        from found
    ) as coded
    left join finding_catalogue() as entries on coded.entry = entries.code
),

named as (
    select
        coalesce(suspect, finding_id(
            cause, worded.feed, share_class, date, stray, delivery_id, line, value, case when at_intake then message end
        )) as finding,
        severity, worded.feed, share_class, date,
        'inbox/' || coalesce(deliveries.file, stray) as file,
        line, message, value, cause, delivery_id, at_intake, gravity, code, effect, standards, suspect, series,
        worded.last_day, basis, taken_back_on, newest_delivery,
        coalesce(worded.first_day, date, beginning()) as first_day,
        case
            when suspect is not null or not (at_intake or cause = 'stray') then null
            -- Errors of one cause quote different cells, and have one remedy.
            when severity = 'error' then without_numbers(message[length(without_remedy(message)) + 2:])
            when code = 'unknown_column' then without_remedy(message)
            else without_numbers(without_remedy(message))
        end as wording,
        standing_warning(covers, worded.feed, deliveries.file, cause, message) as standing
    from worded
    left join history.deliveries using (delivery_id)
),

accepted as (
    select standing_warning(covers, feed, file, problems.cause, message) as standing, min(finding) as earlier
    from history.problems
    inner join history.deliveries using (delivery_id)
    inner join history.acknowledgements
        on finding = finding_id(problems.cause, feed, series, day, null, delivery_id, line, value, message)
    inner join finding_catalogue() as entries on entries.code = finding_code('warning', problems.cause)
    where problems.severity = 'warning' and is_known(acknowledgements.written_in)
    group by standing
)

select
    named.* exclude (wording, standing, suspect),
    case
        when wording is not null and count(distinct file) over same_cause > if(severity = 'error', 2, 1)
            then concat_ws('|', severity, feed, cause, wording)
    end as shared_cause,
    coalesce(own.finding, accepted.earlier) as acknowledged_as,
    suspect is not null as is_suspect,
    case
        when acknowledged_as is not null then null
        -- A refused row that adds to a sum or a group withholds its class's figures (refused_rows). In place of any
        -- other, an earlier one may count.
        when at_intake and severity = 'error' and (
            share_class is null or not list_contains({{ accumulating_feeds }} || {{ grouped_feeds }}, feed)
        ) then first(finding) over same_refusal
        when effect != 'holds' then null
        when standing is not null then first(finding) over (partition by standing order by delivery_id, finding)
        else finding
    end as doubt
from named
left join accepted using (standing)
left join (
    select distinct finding from history.acknowledgements
    where is_known(written_in)
) as own using (finding)
window
    same_cause as (partition by severity, feed, cause, wording),
    same_refusal as (
        partition by severity, at_intake, delivery_id, share_class, if(share_class is null, null, month_of(date))
        order by date nulls first, finding
    )
