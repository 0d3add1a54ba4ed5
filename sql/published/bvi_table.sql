-- kind: view
-- grain: share_class, as_of, currency, subject, metric
-- One row per class, day, currency, subject and metric, with BVI's periods as columns. The TER stands in year_1.
select
    share_class,
    as_of,
    currency,
    max(converted_from) as converted_from,
    subject,
    metric,
    unit,
    max(value) filter (where period = '1M') as month_1,
    max(value) filter (where period = 'YTD') as ytd,
    max(value) filter (where period = '1Y') as year_1,
    max(value) filter (where period = '3Y') as years_3,
    max(value) filter (where period = '5Y') as years_5,
    max(value) filter (where period = '10Y') as years_10,
    max(value) filter (where period = '15Y') as years_15,
    max(value) filter (where period = '20Y') as years_20,
    max(value) filter (where period = '25Y') as years_25,
    max(value) filter (where period = '30Y') as years_30,
    max(value) filter (where period = '35Y') as years_35,
    max(value) filter (where period = 'SI') as since_inception,
    max(revision) as revision
from figures
where standard = 'bvi'
group by share_class, as_of, currency, subject, metric, unit
