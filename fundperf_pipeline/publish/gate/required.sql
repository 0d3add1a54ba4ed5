-- name: withheld
-- One row per class and standard with figures of this month end that are withheld, and all the periods that it has.
-- Only the class's own currency is required (SFAMA margin no. 63), and of the calendar years only the last.
select
    share_class, standard,
    list(distinct period) as periods,
    list(
        {
            'subject': subject, 'metric': metric, 'period': period, 'reason': reason, 'reason_code': reason_code,
            'has_rates': coalesce(money_market, currency) in (select rates.currency from rates)
        } order by subject != 'fund', metric != 'return', metric, period
    ) filter (where value is null) as withheld
from candidates
semi join classes using (share_class, currency)
inner join standards using (standard)
where
    subject in ('fund', 'benchmark')
    and case
        when regexp_full_match(period, '\d{4}') then period = cast(year($as_of + 1) - 1 as varchar)
        else as_of = $as_of or period like '%CY' or metric != 'return'
    end
group by share_class, standard
having count(value) < count(*);
