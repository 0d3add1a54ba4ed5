-- kind: view
-- grain: finding
-- One row per open finding, before those of one cause are gathered. `finding` is the id to acknowledge it by.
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
        not problems.refused
        or problems.delivery_id in (
            select inbox_files.delivery_id from history.inbox_files
            where inbox_files.present
        )
    union all by name
    select 'error' as severity, 'stray' as cause, file as stray, message from history.strays
    union all by name
    select * exclude (written_in, replaced_in) from prepared.price_findings
    union all by name
    select * from waiting_rows
    union all by name
    select * from master_findings
    union all by name
    select * from unconverted_returns
    union all by name
    select * from account_findings
    union all by name
    select * from holdings_findings
)

select
    left(md5(concat_ws(
        '|', found.cause, found.feed, share_class, date, stray, delivery_id, line, value,
        case when at_intake then message end
    )), 10) as finding,
    severity, found.feed, share_class, date,
    'inbox/' || coalesce(deliveries.file, stray) as file,
    line, message, value, cause, delivery_id,
    coalesce(at_intake, false) as at_intake
from found
left join history.deliveries using (delivery_id)
