-- kind: intermediate
-- grain: class_number, position
-- One row per week, or month of a monthly class, that has five years of returns before it: their volatility (CESR box
-- 1), and its class (2).
with deviations as (
    select
        class_number, grid, position, day, end_date,
        52 as per_year,
        stddev_samp(case when gap is null then growth - 1 end) over five_years as deviation
    from priips_steps
    where grid = 'week'
    window five_years as (partition by class_number order by position rows 259 preceding)
    qualify count(*) filter (where gap is null) over five_years = 260
    union all
    select
        class_number, grid, position, day, end_date,
        12,
        stddev_samp(case when gap is null then growth - 1 end) over five_years
    from priips_steps
    semi join priips_ranges on priips_steps.class_number = priips_ranges.class_number and not has_weeks
    where grid = 'month'
    window five_years as (partition by class_number order by position rows 59 preceding)
    qualify count(*) filter (where gap is null) over five_years = 60
)

select
    *,
    month_number(day) as month,
    100 * deviation * sqrt(per_year) as volatility,
    1 + len(list_filter([0.5, 2, 5, 10, 15, 25], lambda bound: volatility >= bound)) as class
from deviations
