-- One row per figure that a release may hold: those of its month end, the calendar years before it, and the latest of
-- those that come once a financial year. Where a standard has no calendar years, December's 1Y return stands for one.
create or replace temporary table candidates as
with yearly as (
    select *
    from figures
    where
        as_of between cast($as_of - interval 18 month as date) and $as_of
        and list_contains($yearly_metrics, metric)
        and (standard = 'bvi' or metric not in ('ter', 'performance_fee'))
    qualify as_of = max(as_of) over (partition by share_class, standard)
)

select * from figures
where as_of = $as_of
union all
select * from yearly
where as_of < $as_of
union all
select * from figures
where
    as_of < $as_of and month(as_of) = 12 and subject in ('fund', 'benchmark', 'category')
    and case
        when standard != 'sfama' then period = '1Y' and metric = 'return' and year(as_of) >= year($as_of) - 10
        when period like '%CY' then year(as_of) = year($as_of + 1) - 1
        else regexp_full_match(period, '\d{4}')
    end
