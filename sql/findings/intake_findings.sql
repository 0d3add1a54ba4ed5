-- kind: view
-- grain: cause, delivery_id, line, stray, value, message
-- adds_to: finding_details
-- One row per refusal or remark of intake that is open and no suspect, per stray file, and per source that is down.
with replaced as (
    select delivery_id from live_deliveries
    qualify precedence < max(precedence) filter (where not refused) over (partition by lineage)
)

select  -- noqa: AM07
    severity, feed, cause, problems.delivery_id, line, value,
    series as share_class,
    day as date,
    concat(message, case
        when severity = 'error' and line is not null and replaced.delivery_id is not null
            then
                ' The file no longer has this line. If it holds the whole list, set snapshot = true for it in a '
                || '[[files]] rule.'
    end) as message,
    true as at_intake
from open_problems as problems
left join replaced on problems.delivery_id = replaced.delivery_id and not is_question(cause)
-- A refused file is mended by replacing or removing it.
where
    not is_suspect_cause(cause)
    and (not refused or problems.delivery_id in (
        select inbox_files.delivery_id from history.inbox_files
        where inbox_files.present
    ))
union all by name
select 'stray' as cause, file as stray, message from history.strays
where is_known(known_from)
union all by name
select 'source_down' as cause, split_part(source, '/', 1) as feed, source as value, message from history.outages
where is_known(known_from)
