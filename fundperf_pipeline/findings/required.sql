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

-- name: troubled_months
-- One row per month end that is the latest of a running class with a stored reason since the December before. It spares
-- the other classes a reading of their figures.
with latest as (
    select share_class, max(day) as as_of
    from prepared.valuations
    where basis in ('nav', 'market') and role = 'month_end' and price_date is not null
    group by share_class
),

troubled as (
    select distinct latest.*
    from stored_reasons as reasons
    inner join latest using (share_class)
    where
        converted_from is null and reasons.as_of in (latest.as_of, make_date(year(latest.as_of + 1) - 1, 12, 31))
        and (reason_code(reason) != 'no_money_market_rate' or exists (select 1 from rates))
)

select as_of, list({ 'share_class': share_class, 'kind': kind, 'closed': closed }) as classes
from troubled
inner join classes using (share_class)
anti join fund_events on troubled.share_class = fund_events.absorbed_class and fund_events.type = 'merger'
where coalesce(termination_date >= (select max(latest.as_of) from latest), true)
group by as_of
order by as_of;

-- name: latest_figures
-- One row per figure of these classes at a month end, and of the calendar years that the December before it closes.
select *
from bare_figures
where
    share_class between list_min($names) and list_max($names) and list_contains($names, share_class)
    and as_of in ($as_of, make_date(year($as_of + 1) - 1, 12, 31))
    and (as_of = $as_of or period like '%CY' or regexp_full_match(period, '\d{4}'));
