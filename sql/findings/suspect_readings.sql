-- kind: view
-- grain: feed, share_class, cause
-- needs: prepared.price_findings where cause in ('shifted_weeks', 'rates_as_fractions', 'coarse_rates')
-- adds_to: suspects
-- One row per series and reading that its stored values call into question, over all the days that show it. It has no
-- date, so that one acknowledgement settles it for later files too.
select
    feed, share_class, cause,
    min(cast(message ->> 'first_day' as date)) as first_day,
    max(cast(message ->> 'last_day' as date)) as last_day,
    arg_min(delivery_id, (date, message)) as delivery_id,
    arg_min(line, (date, message)) as line,
    arg_min(message, (date, message)) as message,
    max(delivery_id) as newest_delivery
from prepared.price_findings
where cause in ('shifted_weeks', 'rates_as_fractions', 'coarse_rates') and json_valid(message)
group by feed, share_class, cause
