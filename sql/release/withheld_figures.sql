-- One row per class and standard under which a figure that the standard requires is withheld, with the first
-- such figure and all the reasons. Only the class's own currency is required (SFAMA margin no. 63).
with own as (
    select
        candidates.*,
        entries.kind,
        entries.closed,
        bool_or(period = '10Y') over by_standard as has_ten_years,
        -- SFAMA margin nos. 28-30 leave the choice: the first period that the fund, and best its benchmark, can show.
        case
            when period in ('3CY', '5CY', 'SI') and metric = 'return'
                then (
                    bool_or(subject = 'fund' and value is null) over by_period,
                    bool_or(subject = 'benchmark' and value is null) over by_period,
                    period
                )
        end as choice
    from candidates
    inner join entries using (share_class, standard, currency)
    where subject in ('fund', 'benchmark')
    window
        by_standard as (partition by share_class, standard),
        by_period as (partition by share_class, standard, metric, period)
),

rated as (
    select distinct currency from rates
),

judged as (
    select
        *,
        case
            when standard = 'sfama'
                then metric = 'return' and (
                    period = cast(year($as_of + 1) - 1 as varchar)
                    or choice = min(choice) over (partition by share_class, standard)
                )
            when as_of != $as_of and metric = 'return' then false
            when regexp_matches(reason, $by_nature) then false
            -- The money-market feed is optional.
            when
                metric in ('risk_free_pa', 'sharpe', 'jensen_alpha')
                and case when standard = 'oekb' then 'EUR' else currency end not in (select currency from rated)
                then false
            when standard = 'oekb' then subject = 'fund'
            when standard = 'bvi' then subject = 'fund' and metric = 'return'
            -- OAK 1: since launch stands in for the periods that a group is too young for.
            when period = 'SI' and has_ten_years then false
            when closed and metric = 'return' then false
            when kind = 'alternative' and metric in ('sharpe', 'risk_free_pa', 'tracking_error', 'beta') then false
            when kind = 'alternative' and metric in ('information_ratio', 'jensen_alpha') then false
            else true
        end as is_required
    from own
)

select
    share_class,
    standard,
    first({ 'subject': subject, 'metric': metric, 'period': period } order by place) as figure,
    count(*) as figures,
    list(reason order by place) as reasons
from (
    select *, (subject != 'fund', metric != 'return', metric, period) as place from judged
    where is_required and value is null
)
group by all
order by share_class, standard
