-- kind: intermediate
-- grain: series, as_of, span
-- One row per series, day and span that a standard prescribes and the history covers. A period is never shortened.
with spans as (
    select series, span, months, bool_or(lengths.inside_months) as inside_months
    from series
    inner join series_standards using (series)
    inner join (select distinct definition, span, months, inside_months from prescribed) as lengths using (definition)
    where span != 'SPOT' and (span != 'SI' or series.inception is not null)
    group by all
),

ends as (
    select
        points.*, spans.span, spans.months,
        case
            when spans.span = 'SI' then 'first'
            when spans.span in ('YTD', 'FY') or points.role = 'month_end' then 'month_end'
            else spans.span
        end as start_role,
        case
            when spans.span = 'SI' then 0
            when spans.span = 'YTD' then last_year_end(month_number(points.day), 12)
            when spans.span = 'FY' then last_year_end(month_number(points.day), series.year_end_month)
            when points.role = 'month_end' then points.position - spans.months
            else points.position
        end as start_position
    from points
    inner join series using (series)
    inner join spans using (series)
    where
        points.day between series.from_month and series.until_day
        and (points.role = 'month_end' or (points.role in ('latest', 'requested') and spans.inside_months))
)

select
    ends.series,
    ends.day as as_of,
    ends.role, ends.span, ends.months,
    starts.point as start_point,
    ends.point as end_point,
    starts.price_date as start_date,
    ends.price_date as end_date,
    coalesce(ends.reason, starts.reason, spanned(starts.doubt, ends.doubt), spanned(starts.fx_doubt, ends.fx_doubt))
        as withheld,
    case when withheld is null then ends.value / starts.value end as growth
from ends
inner join points as starts
    on ends.series = starts.series and ends.start_role = starts.role and ends.start_position = starts.position
where coalesce(starts.price_date < ends.price_date, true)
