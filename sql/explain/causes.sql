-- One row per error in the data that a figure's reason speaks of: by its words, or by its series and its day or month.
with errors as (
    select share_class as series, feed, date as day, delivery_id, line, message
    from prepared.price_findings
    where severity = 'error'
    union all
    select series, feed, day, delivery_id, line, message
    from open_problems
    where severity = 'error'
    union all
    select
        share_class,
        'benchmarks',
        valid_from,
        delivery_id,
        line,
        format('{} has the weight {}.', index, spelled(weight))
    from benchmark_legs
    where not adds_up
),

reasons as (
    select unnest(from_json($reasons, '[{"share_class": "varchar", "reason": "varchar"}]'), recursive := true)
)

select distinct reasons.share_class, reasons.reason, errors.delivery_id, errors.line, errors.message
from reasons
inner join errors
    on case
        when contains(reasons.reason, 'corporate action of ' || errors.series || ' ')
            then errors.feed = 'corporate_actions' and contains(reason, coalesce('on ' || day, 'no readable ex-date'))
        when starts_with(reasons.reason, 'A row of ')
            then
                series = reasons.share_class
                and contains(reason, errors.feed || coalesce(' for ' || day, ' with no readable date'))
        when errors.feed = 'benchmarks'
            then series = reasons.share_class and contains(reasons.reason, 'benchmark from ' || day)
        else
            (series = reasons.share_class or contains(reasons.reason, errors.series))
            and (contains(reasons.reason, cast(day as varchar)) or contains(reasons.reason, strftime(day, '%B %Y')))
    end
order by all
