-- name: candidates
-- One row per figure that a release may hold: those of its month end, the calendar years before it, and the latest of
-- those that come once a financial year. Where a standard has no calendar years, December's 1Y return stands for one.
-- What lies before a relaunch is not part of the class's track record.
with bare as not materialized (
    select figures.*
    from bare_figures as figures
    anti join lives
        on
            figures.share_class = lives.share_class and lives.is_relaunched
            and lives.life_from > figures.as_of and lives.life_from <= $as_of
),

yearly as (
    select bare.*
    from bare
    inner join standards using (standard)
    where
        as_of between cast($as_of - interval 18 month as date) and $as_of
        and list_contains($property || $costs, metric) and (cost_year = 'financial' or list_contains($property, metric))
    qualify as_of = max(as_of) over (partition by share_class, standard, list_contains($property, metric))
)

select * from bare
where as_of = $as_of
union all
select * from yearly
where as_of < $as_of
union all
select * from bare
where
    as_of < $as_of and month(as_of) = 12 and subject in ('fund', 'benchmark', 'category')
    and case
        when period = '1Y' then metric = 'return' and year(as_of) >= year($as_of) - 10 and standard not in $by_years
        when period like '%CY' then year(as_of) = year($as_of + 1) - 1
        else regexp_full_match(period, '\d{4}')
    end;
