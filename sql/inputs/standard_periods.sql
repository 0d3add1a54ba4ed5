-- kind: view
-- grain: standard, period
-- One row per standard and period that it prescribes a return for, and how that return is annualised.
-- `CY` stands for the calendar year that a December closes.
with prescribed (standard, periods, annualised) as (
    values
    ('sfama', 'YTD 1Y CY', null),  -- margin nos. 27, 34, 35
    ('sfama', '3Y 5Y 10Y 3CY 5CY', 'by_root'),  -- margin nos. 22, 28, 29, 35
    ('sfama', 'SI', 'from_anniversary'),  -- margin no. 30
    ('oekb', '1M YTD 1Y', null),  -- 1.1, 1.3.2
    ('oekb', '3Y 5Y 10Y 15Y 20Y', 'by_days'),  -- 1.2
    ('oekb', 'SI', 'after_anniversary'),  -- 1.2: at least one year and one day
    ('bvi', '1M YTD 1Y', null),
    ('bvi', '3Y 5Y 10Y 15Y 20Y 25Y 30Y 35Y', 'by_root'),
    ('bvi', 'SI', 'from_anniversary'),
    ('oak', '1Y 5Y 10Y', 'by_root'),  -- 1, 3
    ('oak', 'SI', 'from_anniversary')  -- 9.3
)

select
    standard,
    unnest(string_split(periods, ' ')) as period,
    case when period = 'CY' then '1Y' else replace(period, 'CY', 'Y') end as span,
    annualised,
    period like '%CY' as december_only,
    standard in ('oekb', 'bvi') as inside_months,
    standard = 'oak' or (standard = 'oekb' and period in ('3Y', '5Y', '10Y', '15Y')) as has_risk  -- OAK 1, OeKB 2
from prescribed
