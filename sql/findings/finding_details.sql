-- kind: view
-- grain: finding
-- One row per open finding, before those of one cause are gathered. `finding` is the id to acknowledge it by, and
-- `gravity` says which of its kind is the worst.
with found as (
    select
        problems.severity, problems.feed, problems.cause,
        problems.series as share_class,
        problems.day as date,
        problems.delivery_id, problems.line, problems.value, problems.message,
        true as at_intake
    from open_problems as problems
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
)

select
    coalesce(suspect, left(md5(concat_ws(
        '|', found.cause, found.feed, share_class, date, stray, delivery_id, line, value,
        case when at_intake then message end
    )), 10)) as finding,
    severity, found.feed, share_class, date,
    'inbox/' || coalesce(deliveries.file, stray) as file,
    line, message, value, cause, delivery_id,
    coalesce(at_intake, false) as at_intake,
    coalesce(suspect in (
        select holds.finding from holds
        where holds.is_recent
    ), false) as holds_release,
    gravity
from found
left join history.deliveries using (delivery_id)
