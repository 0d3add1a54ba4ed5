-- kind: view
-- grain: share_class
-- One row per share class, with the defaults filled in. A standard that does not exist is left out, with a finding.
-- What can be dated, such as the name and the loads, is as at the start: read it from `class_terms`.
with known as (
    select list(standard order by rank) as names, list(standard order by rank) filter (where is_default) as defaults
    from history.standards
    where is_current(written_in, replaced_in)
)

select
    first_class_rows.* replace (
        main_currency(currency) as currency,
        coalesce(name, share_class) as name,
        coalesce(fund, share_class) as fund,
        case
            when standards is null then known.defaults
            else list_filter(known.names, lambda one: serves(lower(standards), lower(one)))
        end as standards,
        list_filter(
            list_sort(list_distinct(list_transform(
                string_split(coalesce(other_currencies, currency), ' '), lambda code: main_currency(code)
            ))),
            lambda code: code != main_currency(currency)
        ) as other_currencies,
        coalesce(financial_year_end, '12-31') as financial_year_end,
        coalesce(pricing, 'daily') as pricing,
        coalesce(calendar, '') as calendar,
        coalesce(basis, 'nav') as basis,
        coalesce(reinvest_at_nav, false) as reinvest_at_nav,
        coalesce(asset_class, 'other') as asset_class,
        coalesce(kind, 'securities') as kind,
        coalesce(closed, false) as closed,
        coalesce(front_load_pct, 0) as front_load_pct,
        coalesce(benchmark_lag_days, 0) as benchmark_lag_days
    )
from first_class_rows
cross join known
