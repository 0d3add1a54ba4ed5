-- kind: view
-- grain: finding
-- One row per open finding, before those of one cause are gathered. `finding` is the id to acknowledge it by, and
-- `gravity` says which of its kind is the worst. `shared_cause` is the same for one cause's cases in several files.
-- `acknowledged_as` is the id whose acknowledgement counts: its own, or that of the same warning on another file.
with found as (
    select
        problems.severity, problems.feed, problems.cause,
        problems.series as share_class,
        problems.day as date,
        problems.delivery_id, problems.line, problems.value,
        concat(problems.message, case
            when problems.severity = 'error' and problems.line is not null and replaced.delivery_id is not null
                then
                    ' The file no longer has this line. If it holds the whole list, set snapshot = true for it in a '
                    || '[[files]] rule.'
        end) as message,
        true as at_intake
    from open_problems as problems
    left join (
        select delivery_id from live_deliveries
        qualify precedence < max(precedence) filter (where not refused) over (partition by lineage)
    ) as replaced on problems.delivery_id = replaced.delivery_id and not is_question(problems.cause)
    -- A refused file is mended by replacing or removing it.
    where
        not is_suspect_cause(problems.cause)
        and (
            not problems.refused
            or problems.delivery_id in (
                select inbox_files.delivery_id from history.inbox_files
                where inbox_files.present
            )
        )
    union all by name
    select 'error' as severity, 'stray' as cause, file as stray, message from history.strays
    union all by name
    select 'error' as severity, 'source_down' as cause, split_part(source, '/', 1) as feed, source as value, message
    from history.outages
    union all by name
    select * exclude (written_in, replaced_in) from prepared.price_findings
    where not is_suspect_cause(cause)
    union all by name
    select * exclude (first_day, alike) from waiting_rows
    where alike is null
    union all by name
    select
        finding as suspect,
        'warning' as severity,
        feed, cause, share_class, date, delivery_id, line, value, message, gravity, at_intake
    from suspects
    union all by name
    select * from master_findings
    union all by name
    select * from undatable_changes
    union all by name
    select * from unconverted_returns
    union all by name
    select * from account_findings
    union all by name
    select * from holdings_findings
    union all by name
    select * from priips_findings
),

named as (
    select
        coalesce(suspect, finding_id(
            found.cause, found.feed, share_class, date, stray, delivery_id, line, value,
            case when at_intake then message end
        )) as finding,
        severity, found.feed, share_class, date,
        'inbox/' || coalesce(deliveries.file, stray) as file,
        line, message, value, cause, delivery_id,
        coalesce(at_intake, false) as at_intake,
        coalesce(suspect in (
            select holds.finding from holds
            where holds.is_recent
        ), false) as holds_release,
        gravity,
        case
            when suspect is not null or not (coalesce(at_intake, false) or cause = 'stray') then null
            -- Errors of one cause quote different cells, and have one remedy.
            when severity = 'error' then without_numbers(message[length(without_remedy(message)) + 2:])
            when cause similar to 'unknown (column.*|asset class)' then without_remedy(message)
            else without_numbers(without_remedy(message))
        end as wording,
        case when severity = 'warning' then standing_warning(found.feed, deliveries.file, cause, message) end
            as standing
    from found
    left join history.deliveries using (delivery_id)
),

accepted as (
    select standing_warning(feed, file, cause, message) as standing, min(finding) as earlier
    from history.problems
    inner join history.deliveries using (delivery_id)
    inner join history.acknowledgements
        on finding = finding_id(cause, feed, series, day, null, delivery_id, line, value, message)
    where severity = 'warning'
    group by standing
)

select
    named.* exclude (wording, standing),
    case
        when wording is not null and count(distinct file) over same_cause > if(severity = 'error', 2, 1)
            then concat_ws('|', severity, feed, cause, wording)
    end as shared_cause,
    case
        when finding in (select own.finding from history.acknowledgements as own) then finding
        else accepted.earlier
    end as acknowledged_as
from named
left join accepted using (standing)
window same_cause as (partition by severity, feed, cause, wording)
