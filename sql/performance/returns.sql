-- kind: stored
-- step: performance
-- inside_months: yes
-- grain: share_class, subject, standards, currency, as_of, span
-- One row per series, day and span: adjusted(end) / adjusted(start) - 1, in percent (SFAMA margin no. 18, OeKB 1.1,
-- BVI, OAK 9.3), annualised both ways. The view `prescribed` says which of them a standard shows.
select
    series.share_class, series.subject, series.standards, series.currency, series.converted_from, periods.as_of,
    periods.role, periods.span, periods.start_date, periods.end_date, series.closed,
    100 * (growth - 1) as cumulative,
    case when periods.months >= 12 then 100 * annualised_by_root(growth, periods.months) end as pa_by_root,
    case
        when (periods.months > 12 or span = 'SI') and end_date - start_date >= 365
            then 100 * annualised_by_days(growth, end_date - start_date)
    end as pa_by_days,
    periods.withheld as reason,
    nullif(terms.front_load_pct, 0) as front_load_pct,
    -- BVI, "Ausgabeaufschlag". The printed formula omits the - 1.
    case when terms.front_load_pct != 0 then 100 * (growth / issue_price(terms) - 1) end as after_load,
    getvariable('savings_plan_payment') * plans.multiple as savings_plan_value,
    case when plans.multiple is not null then 100 * plans.rate end as savings_plan_pa,
    case
        when plans.months is not null and plans.multiple is null
            then coalesce(
                periods.withheld,
                because(case when plans.is_complete then 'prices_far_apart' else 'savings_plan_gap' end)
            )
    end as savings_plan_reason
from periods
inner join series using (series)
left join class_terms as terms
    on
        series.share_class = terms.share_class and series.subject = 'fund'
        and periods.as_of between terms.valid_from and terms.valid_until
left join savings_plan_rates as plans on periods.end_point = plans.end_point and periods.months = plans.months
