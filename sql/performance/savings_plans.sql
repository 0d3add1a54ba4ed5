-- kind: intermediate
-- grain: end_point, months
-- One row per period of a year or more at a month end (BVI): what each unit paid monthly has grown to.
-- Payments buy at the closing price plus the maximum load, from the period's start to the month before its end.
-- The load is the one in force at that end.
with purchases as (
    select
        point, value,
        sum(1 / value) over earlier as units_before,
        count(value) over earlier as payments_before
    from points
    where role = 'month_end'
    window earlier as (partition by series order by position rows between unbounded preceding and 1 preceding)
)

select
    periods.end_point, periods.months,
    ends.payments_before - starts.payments_before = periods.months as is_complete,
    -- The difference of the running sums keeps nine digits unless earlier prices were ten million times lower.
    case
        when
            is_complete
            and periods.withheld is null
            and coalesce(starts.units_before, 0) < (1 - 1e-7) * ends.units_before
            then (ends.units_before - coalesce(starts.units_before, 0)) * ends.value / issue_price(terms)
    end as multiple
from periods
inner join series using (series)
inner join class_terms as terms
    on series.share_class = terms.share_class and periods.as_of between terms.valid_from and terms.valid_until
inner join purchases as starts on periods.start_point = starts.point
inner join purchases as ends on periods.end_point = ends.point
where periods.months >= 12 and list_contains(series.families, 'savings_plan')
