-- kind: view
-- grain: share_class, as_of, currency, subject, metric
-- One row per group, month end and figure that OAK 1 wants in the annual report: costs, returns and volatility.
select * exclude (spot)
from oak_table
where
    converted_from is null
    and (
        metric in ('ter', 'performance_fee', 'ter_with_fee', 'ttc', 'return_pa', 'irr', 'volatility')
        -- OAK 9.3: a group below a year has only its return since launch.
        or (metric = 'return' and year_1 is null)
    )
