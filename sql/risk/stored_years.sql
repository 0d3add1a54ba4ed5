-- kind: intermediate
-- grain: series, year
-- One row per series and year whose stored sums take the place of its months. The year is not stale, and none of the
-- batch's windows starts in it, so it lies wholly inside or outside each.
with starts as (
    select distinct
        series,
        (month_number(from_month) - coalesce(months, 12)) // 12 as first_year,
        (least(month_number(until_day), last_month) - coalesce(months, 0)) // 12 as last_year
    from risk_terms
    inner join (
        select series, max(position) as last_month from monthly_returns
        group by series
    ) using (series)
)

select series.series, sums.* exclude (written_in, replaced_in), year(sums.as_of) as year
from history.year_sums as sums
inner join series using (share_class, basis, currency)
inner join scope using (share_class)
anti join starts on series.series = starts.series and year(sums.as_of) between starts.first_year and starts.last_year
where sums.replaced_in is null and sums.as_of < scope.stale_from
