-- kind: view
-- grain: standard
-- One row per standard in force, with the conventions of its file under the settings. `families` are the kinds of
-- figure that it has; a benchmark's own risk counts as `relative`.
with kinds as (
    select
        definition,
        list(distinct case
            when subject in ('category', 'indicative') then subject
            when subject = 'benchmark' and family = 'risk' then 'relative'
            else family
        end) as families
    from history.prescribed
    group by definition
)

select
    standard, definition, rank, families,
    terms ->> '$.conventions.price' as price,
    terms ->> '$.conventions.cost_year' as cost_year,
    cast(terms -> '$.conventions.inside_months' as boolean) as inside_months,
    coalesce(settings -> 'method' ->> (terms ->> '$.risk.returns_setting'), terms ->> '$.risk.returns') = 'log'
        as in_logs,
    cast(coalesce(
        settings -> 'method' ->> (terms ->> '$.risk.least_months_setting'), terms ->> '$.risk.least_months'
    ) as integer) as least_months,
    coalesce(terms ->> '$.risk.returns_setting', terms ->> '$.risk.least_months_setting') is not null
        as has_risk_setting,
    case terms ->> '$.risk.divisor' when 'n - 1' then 1 when 'n' then 0 end as lost_degrees,
    (terms ->> '$.risk.annualised') = 'by_root' as risk_by_root,
    terms ->> '$.risk.money_market' as money_market,
    cast(terms -> '$.risk.takes_quarters' as boolean) as takes_quarters,
    cast(terms -> '$.risk.names_basis' as boolean) as names_basis
from history.standards
inner join kinds using (definition)
left join current_settings on true
where is_current(standards.written_in, replaced_in)
