-- kind: figures
-- step: benchmark
-- needs: fund_events where type = 'indicative_history'
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per month end in a class's first two years and calendar year of its indicative history: that year's return
-- in percent. It is never linked to the class's own (SFAMA margin nos. 55, 56).
select
    months.share_class, months.as_of, served.standard, served.subject, months.currency, months.converted_from,
    served.metric,
    cast(years.year as varchar) as period,
    case when years.reason is null then 100 * (years.growth - 1) end as value,
    years.start_date, years.end_date, years.reason,
    years.index as note
from indicative_years as years
inner join class_months as months using (series)
inner join served_figures as served using (series)
where
    served.subject = 'indicative' and served.period = 'CY'
    and months.as_of >= years.launch and months.as_of < years.launch + interval 2 year
