-- kind: view
-- grain: share_class, value
-- One row per class and other currency whose returns are withheld for want of an exchange rate.
select
    'warning' as severity,
    'fx' as feed,
    'no_exchange_rate' as cause,
    share_class,
    max(as_of) as date,
    currency as value,
    format(
        'Returns of {} in {} are withheld, the latest as of {}. {} Send the rate to fx.',
        share_class, currency, max(as_of), sentence(arg_max(reason, (as_of, reason)))
    ) as message
from history.returns
where is_current(written_in, replaced_in) and reason is not null and reason_code(reason) = 'no_exchange_rate'
group by share_class, currency
