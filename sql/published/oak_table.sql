-- kind: view
-- grain: share_class, as_of, currency, subject, metric
-- One row per group, month end, currency, subject and metric, with the periods of OAK 1 as columns.
select
    share_class,
    as_of,
    currency,
    max(converted_from) as converted_from,
    subject,
    metric,
    unit,
    max(value) filter (where period = 'SPOT') as spot,
    max(value) filter (where period = '1Y') as year_1,
    max(value) filter (where period = '5Y') as years_5,
    max(value) filter (where period = '10Y') as years_10,
    max(value) filter (where period = 'SI') as since_inception,
    max(note) as basis,
    max(revision) as revision
from figures
where standard = 'oak'
group by share_class, as_of, currency, subject, metric, unit
