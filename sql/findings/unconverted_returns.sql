-- kind: view
-- grain: share_class, value
-- needs: history.returns where contains(reason, 'no_exchange_rate')
-- adds_to: finding_details
-- One row per class and other currency whose returns are withheld for want of an exchange rate.
select
    'fx' as feed,
    share_class,
    max(as_of) as date,
    currency as value,
    because('no_exchange_rate', { 'reason': sentence(arg_max(reason, (as_of, reason))) }) as message
from history.returns
where is_current(written_in, replaced_in) and reason is not null and reason_code(reason) = 'no_exchange_rate'
group by share_class, currency
