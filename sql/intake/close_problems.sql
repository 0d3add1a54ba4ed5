-- Records the earlier problems that this delivery answers.
insert into history.closures
with earlier as (
    select
        problems.*,
        deliveries.file = $file as same_file,
        series is not null and detail is not null and (day is not null or $feed = 'share_classes')
        and cause != 'not in future' as has_key,
        severity = 'error' and series is not null and not deleted as refuses_row,
        -- Nothing else shows that it is missing, so a new file of the same name is not answer enough.
        $feed = 'corporate_actions' and refuses_row as withholds
    from history.problems
    inner join live_deliveries as deliveries using (delivery_id)
    left join (select delivery_id, number, true as is_open from open_problems) using (delivery_id, number)
    where deliveries.feed = $feed and deliveries.precedence < $precedence and (is_open or withholds)
),

sent as (
    select
        {{ series }} as series,
        {{ day }} as day,
        {{ detail }} as detail,
        {{ amount }} as amount,
        staged.deleted,
        compared.same_values is not true as is_new
    from staged
    left join compared using (row_id)
    where compared.outdated is not true
),

answered as (
    select delivery_id, number
    from earlier
    where same_file and not withholds and (not has_key or severity = 'warning')
    union
    select delivery_id, number
    from earlier
    semi join sent
        on earlier.series = sent.series and earlier.day is not distinct from sent.day and earlier.detail = sent.detail
    union
    -- A row that needed an event_id or an absorbed class comes again under a longer key.
    select delivery_id, number
    from earlier
    semi join sent
        on
            earlier.series = sent.series and earlier.day = sent.day and starts_with(sent.detail, earlier.detail)
            and coalesce(earlier.amount = sent.amount, true)
    where ends_with(earlier.detail, '|') and (earlier.cause = 'conflicting_rows' or $feed = 'fund_events')
    union
    -- An event or amount whose date or type was unreadable is known by the rest of its key, and by its amount.
    select delivery_id, number
    from earlier
    semi join sent
        on
            earlier.series = sent.series
            and coalesce(earlier.day = sent.day, true)
            and coalesce(earlier.detail = sent.detail, true)
            and (
                (sent.deleted and sent.is_new)
                or (coalesce(earlier.amount = sent.amount, true) and (sent.is_new or earlier.same_file))
            )
    where
        $feed in ('corporate_actions', 'fund_events', 'benchmarks', 'costs', 'cash_flows')
        and earlier.refuses_row and not earlier.has_key
    union
    -- A row that is refused again has a new problem in place of the old one.
    select earlier.delivery_id, earlier.number
    from earlier
    inner join history.problems as again
        on
            earlier.series = again.series
            and earlier.day is not distinct from again.day
            and earlier.detail is not distinct from again.detail
    where
        again.delivery_id = $delivery_id
        and again.severity = 'error'
        and (again.deleted != earlier.has_key or (not again.deleted and earlier.value = again.value))
)

select delivery_id, number, $delivery_id
from answered
