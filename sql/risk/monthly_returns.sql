-- kind: intermediate
-- needs: risk_terms
-- grain: slot
-- One row per series and month end: the growth since the closing price before, or the `gap` that prevents it.
-- `slot` numbers the rows so that each series' months lie side by side.
with due as (
    -- Risk is measured at month ends, so on most days there is nothing to do.
    select distinct series
    from points
    inner join series using (series)
    where points.role = 'month_end' and points.day between series.from_month and series.until_day
),

closings as (
    select points.*, series.step, points.position % series.step as phase
    from points
    semi join due using (series)
    inner join series using (series)
    semi join risk_terms using (series)
    where points.role = 'month_end'
),

neighbours as (
    select
        *,
        lag(position) over by_month = position - step as follows,
        lag(value) over by_month as previous_value,
        lag(price_date) over by_month as previous_date,
        lag(reason) over by_month as previous_reason,
        lag(doubt) over by_month as previous_doubt,
        lag(fx_doubt) over by_month as previous_fx_doubt
    from closings
    window by_month as (partition by series, phase order by position)
)

select
    cast(row_number() over (order by series, phase, position) - 1 as integer) as slot,
    series, phase, point, position, neighbours.day, price_date, previous_date, value, neighbours.reason,
    case
        when not follows then because('not_monthly')
        else coalesce(
            neighbours.reason,
            previous_reason,
            spanned(previous_doubt, neighbours.doubt),
            spanned(previous_fx_doubt, fx_doubt),
            case
                when value / previous_value not between 1e-4 and 1e4
                    then because('absurd_move', { 'day': price_date })
            end
        )
    end as gap,
    case when gap is null then value / previous_value end as growth
from neighbours
