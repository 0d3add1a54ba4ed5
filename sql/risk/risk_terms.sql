-- kind: intermediate
-- grain: term
-- One row per series, standard and span with risk figures: which ones, and under which convention.
with spans as (
    select
        definition, span, months,
        list(distinct metric) as metrics,
        bool_or(family = 'relative' or subject = 'benchmark') as has_benchmark
    from prescribed
    where family in ('risk', 'relative')
    group by all
)

select
    cast(row_number() over () as integer) as term,
    series_standards.* exclude (rank, families, price, cost_year, inside_months, money_market),
    spans.* exclude (definition),
    coalesce(money_market, series.currency) as rate_currency,
    case span when 'YTD' then 12 when 'FY' then series.year_end_month end as year_end_month,
    series.step, series.from_month, series.until_day
from series_standards
inner join spans using (definition)
inner join series using (series)
where span != 'SI' or series.inception is not null
